#include "numerics/checks.hpp"
#include "solvers/solution.hpp"

namespace quadhedge::detail {

Solutions solve_joint_convolution(const std::shared_ptr<const Problem>&, const Claims&,
                                  const Convolution&) {
    fail("method Convolution is not available for this model");
}

}  // namespace quadhedge::detail
