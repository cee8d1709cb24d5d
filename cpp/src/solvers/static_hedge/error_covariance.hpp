// How the covariance of hedging errors is worked out.
#pragma once

#include "hedging/error_covariance.hpp"
#include "hedging/solution.hpp"

namespace quadhedge::detail {

/// Computed for European claims on one asset under Convolution, but with an ex-date in their lives
/// only for a few. Otherwise it is simulated on shared paths.
/// Trading costs play no part.
ErrorCovariance error_covariance(const Problem& problem, const Claims& claims,
                                 const Method& method);

}  // namespace quadhedge::detail
