// Convolution for two or three assets, and claims paid at maturity.
#pragma once

#include "hedging/solution.hpp"

namespace quadhedge::detail {

Solutions solve_joint_convolution(const std::shared_ptr<const Problem>& problem,
                                  const Claims& claims, const Convolution& method);

}  // namespace quadhedge::detail
