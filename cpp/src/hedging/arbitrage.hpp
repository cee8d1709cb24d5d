// Arbitrages among several risky assets, which only discrete laws can have.
#pragma once

#include "hedging/solution.hpp"

namespace quadhedge::detail {

/// Fails, naming it, if some portfolio of tradable assets never loses over a step. Where a step's
/// outcomes are too many to list, it looks only for an asset that always beats another.
void refuse_risky_arbitrage(const Problem& problem, const Regimes& model);

}  // namespace quadhedge::detail
