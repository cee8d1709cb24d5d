#include "numerics/checks.hpp"
#include "solvers/solution.hpp"

namespace quadhedge::detail {

Solutions solve_monte_carlo_grid(const std::shared_ptr<const Problem>&, const Claims&,
                                 const MonteCarloGrid&) {
    fail("method MonteCarloGrid is not available for this model");
}

}  // namespace quadhedge::detail
