// How the covariance of hedging errors is worked out.
#pragma once

#include "hedging/error_covariance.hpp"
#include "hedging/solution.hpp"

namespace quadhedge::detail {

/// Computed for European claims on one asset under Convolution, and otherwise simulated on shared
/// paths. Trading costs play no part.
ErrorCovariance error_covariance(const Problem& problem, const Claims& claims,
                                 const Method& method);

}  // namespace quadhedge::detail
