// Convolution for one asset, and claims that are paid on dates.
#pragma once

#include "hedging/solution.hpp"

namespace quadhedge::detail {

Solutions solve_convolution(const std::shared_ptr<const Problem>& problem, const Claims& claims,
                            const Convolution& method);

}  // namespace quadhedge::detail
