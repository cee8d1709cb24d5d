// The layout of a trinomial lattice. Each busy day, and each period between those and the ex-dates,
// has steps and nodes of its own.
#pragma once

#include "pricing/option.hpp"

namespace quadhedge::detail {

/// In the log price. Closer nodes would turn rounding into gamma.
inline constexpr double kLeastNodeSpacing = 2e-6;

struct LatticePeriod {
    double start, end;
    double cash;  ///< paid at the end
    /// The same two moments on a clock that runs with the variance, and is right at expiry.
    double clock_start = start, clock_end = end;
    int steps = 0;
    double spacing = 0;                ///< of the nodes, in the log price
    double log_low = 0, log_high = 0;  ///< the prices to cover, before they drift

    double clock_length() const { return clock_end - clock_start; }
};

/// From today to expiry, for any spot between the two. The number of steps does not depend on a
/// moderate volatility, so that the price is smooth in it.
std::vector<LatticePeriod> lattice_periods(const VanillaOption& option, const PricingTerms& terms,
                                           double least_spot, double most_spot);

}  // namespace quadhedge::detail
