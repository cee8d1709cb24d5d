// Americans with one exercise boundary and no cash dividend: Black's price plus a premium.
#pragma once

#include "pricing/option.hpp"

namespace quadhedge::detail {

/// Writes the prices, and with `greeks` the rest. A price is NaN if its boundary was not found.
/// Neighbours that differ only in their spots and strikes share a boundary.
void value_by_boundary(const std::vector<VanillaOption>& options, const PricingTerms& terms,
                       bool greeks, Valuation* out);

}  // namespace quadhedge::detail
