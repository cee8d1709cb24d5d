// Options on a trinomial lattice: for cash dividends, and for any shape of the exercise region.
#pragma once

#include "pricing/option.hpp"

namespace quadhedge::detail {

/// Writes the prices, and with `greeks` the rest. In a rough batch, neighbours that differ only in
/// their spots share a lattice.
void value_on_lattice(const std::vector<VanillaOption>& options, const PricingTerms& terms,
                      bool greeks, Valuation* out);

}  // namespace quadhedge::detail
