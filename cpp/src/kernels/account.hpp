// One date's bookkeeping, for many paths at once. No two arrays may overlap.
#pragma once

#include "kernels/dispatch.hpp"

namespace quadhedge::detail {

/// One strategy's holdings.
struct Holdings {
    std::size_t paths;
    std::size_t assets;
    double* shares;  ///< [path][asset]
    double* cash;    ///< [path]
    double* wealth;  ///< [path], before the date's trade and its cost
    double* traded;  ///< [path]: the discounted money traded so far
};

struct AccountKernels {
    /// Adds the returns to the log prices. False unless all of those stay within ±`bound`.
    bool (*move)(std::size_t count, const double* returns, double bound, double* log_prices);
    /// Trades to `target` at `spot`, and pays the share `cost` of the money traded from the cash.
    void (*trade)(const Holdings& holdings, const double* spot, const double* target, double cost,
                  double discount);
    /// A step later: cash has grown by the factor `interest`, and shares by `reinvested` [asset].
    void (*mark)(const Holdings& holdings, const double* spot, double interest,
                 const double* reinvested);
};

QUADHEDGE_DECLARE_KERNELS(AccountKernels, account_kernels)

}  // namespace quadhedge::detail
