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

/// A function of the log price: in each cell, a cubic in the distance from its middle, in cells.
struct Cubics {
    double origin;
    double density;  ///< cells per unit of log price
    std::size_t cells;
    const double* coefficients;  ///< [cell][power]
};

/// What the prices of one asset, and money, did over the step to a date.
struct Passage {
    const double *log_spot, *spot, *growth;  ///< [path]
    double interest, reinvested;             ///< as for mark()
    double cost, discount;                   ///< as for trade()
};

struct AccountKernels {
    /// Adds the returns to the log prices. False unless all of those stay within ±`bound`.
    bool (*move)(std::size_t count, const double* returns, double bound, double* log_prices);
    /// The same, and multiplies the `prices` by their `growth`, which it also writes.
    bool (*grow)(std::size_t count, const double* returns, double bound, double* log_prices,
                 double* prices, double* growth);
    /// The positions alpha − rho × wealth / spot in one asset. False if some price lies beyond the
    /// cells, where the position is NaN.
    bool (*follow)(std::size_t count, const Cubics& alpha, double rho, const double* log_spot,
                   const double* spot, const double* wealth, double* shares);
    /// Trades to `target` at `spot`, and pays the share `cost` of the money traded from the cash.
    void (*trade)(const Holdings& holdings, const double* spot, const double* target, double cost,
                  double discount);
    /// A step later: cash has grown by the factor `interest`, and shares by `reinvested` [asset].
    void (*mark)(const Holdings& holdings, const double* spot, double interest,
                 const double* reinvested);
    /// mark(), follow() and trade() in one pass. Here `shares` is the money in the asset at the
    /// last trade, which saves the division, and `wealth` is left out. False, with nothing changed,
    /// if some price lies beyond the cells.
    bool (*roll)(const Holdings& holdings, const Passage& passage, const Cubics& alpha, double rho);
};

QUADHEDGE_DECLARE_KERNELS(AccountKernels, account_kernels)

}  // namespace quadhedge::detail
