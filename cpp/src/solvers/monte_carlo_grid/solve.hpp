// The paper's scheme, for claims paid at maturity.
#pragma once

#include "hedging/solution.hpp"

namespace quadhedge::detail {

Solutions solve_monte_carlo_grid(const std::shared_ptr<const Problem>& problem,
                                 const Claims& claims, const MonteCarloGrid& method);

}  // namespace quadhedge::detail
