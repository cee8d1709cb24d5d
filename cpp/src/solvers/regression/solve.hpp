// Regression on simulated paths, for many assets.
#pragma once

#include "hedging/solution.hpp"

namespace quadhedge::detail {

Solutions solve_regression(const std::shared_ptr<const Problem>& problem, const Claims& claims,
                           const Regression& method);

}  // namespace quadhedge::detail
