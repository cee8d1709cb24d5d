// Which solver takes which problem.
#pragma once

#include "hedging/solution.hpp"

namespace quadhedge::detail {

/// A solution per claim, by `method` or the default one.
Solutions solve_claims(const std::shared_ptr<const Problem>& problem, const Claims& claims,
                       const Method& method);

}  // namespace quadhedge::detail
