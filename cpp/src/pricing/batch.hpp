// Prices, Greeks and implied volatilities of many options, checked and spread over threads.
#pragma once

#include "kernels/black.hpp"
#include "pricing/option.hpp"
#include "quadhedge/formulas.hpp"

namespace quadhedge::detail {

struct OptionBatch {
    std::size_t count;
    Europeans options;
    PerOption american;  ///< 1 or 0
    PricingTerms terms;
};

/// Keeps the dividends that are still to come.
CashSchedule cash_schedule(const CashByYears& cash);

/// Refuses a dividend that is past, or that is the whole spot of an option that sees it.
void require_payable(const OptionBatch& batch, const CashByYears& cash);

void batch_prices(const OptionBatch& batch, PerOption volatility, double* out);

/// A row for each member of Greeks, in its order and units.
void batch_greeks(const OptionBatch& batch, PerOption volatility, double* out);

/// A `guess` above zero shortens the search, for Americans and with cash dividends.
void batch_volatilities(const OptionBatch& batch, PerOption price, PerOption guess, double* out);

}  // namespace quadhedge::detail
