// Convolution for one asset, and contracts on its path.
#pragma once

#include "hedging/solution.hpp"

namespace quadhedge::detail {

Solutions solve_contracts(const std::shared_ptr<const Problem>& problem, const Claims& claims,
                          const Convolution& method);

}  // namespace quadhedge::detail
