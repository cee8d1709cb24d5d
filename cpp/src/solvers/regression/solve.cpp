#include "numerics/checks.hpp"
#include "solvers/solution.hpp"

namespace quadhedge::detail {

Solutions solve_regression(const std::shared_ptr<const Problem>&, const Claims&,
                           const Regression&) {
    fail("method Regression is not available for this model");
}

}  // namespace quadhedge::detail
