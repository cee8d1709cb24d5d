// A hedge that plans for proportional trading costs (docs/costs.md).
#pragma once

#include "hedging/solution.hpp"

namespace quadhedge::detail {

/// The problem's risk aversion, checked against the size of the hedge, or else 1 / the costless
/// rmse.
double planned_aversion(const Problem& problem, const Solution& costless);

/// Lays a no-trade band around `costless`, which solves `problem` without its cost.
std::shared_ptr<const Solution> plan_for_costs(std::shared_ptr<const Problem> problem,
                                               std::shared_ptr<const Solution> costless);

}  // namespace quadhedge::detail
