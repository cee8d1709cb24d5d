// The implied volatilities of options that Black's formula does not value.
#pragma once

#include "pricing/option.hpp"

namespace quadhedge::detail {

/// NaN where no one volatility gives the price. The search starts from an option's own volatility,
/// if that is above zero.
std::vector<double> invert_beyond_black(const std::vector<VanillaOption>& options,
                                        const std::vector<double>& prices,
                                        const PricingTerms& terms);

}  // namespace quadhedge::detail
