// The options that Black's formula does not value, and the choice of a method for each.
#pragma once

#include "pricing/option.hpp"

namespace quadhedge::detail {

/// Whether early exercise or a cash dividend changes its value.
inline bool is_beyond_black(const VanillaOption& option, const CashSchedule& cash) {
    return option.years > 0 && (option.exercised_for_yield() || option.sees_any(cash));
}

/// Whether it is valued on a lattice, as a rule.
bool needs_lattice(const VanillaOption& option, const PricingTerms& terms);

/// With no volatility the path is known, and so is the best moment to exercise.
Valuation value_without_volatility(const VanillaOption& option, const CashSchedule& cash);

/// For options that are beyond Black and have no NaN. Without `greeks` only the prices count.
std::vector<Valuation> value_beyond_black(const std::vector<VanillaOption>& options,
                                          const PricingTerms& terms, bool greeks);

}  // namespace quadhedge::detail
