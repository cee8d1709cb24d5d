// The covariance of the hedging errors of many European claims on one asset.
#pragma once

#include "hedging/error_covariance.hpp"
#include "hedging/solution.hpp"

namespace quadhedge::detail {

ErrorCovariance convolution_covariance(const std::shared_ptr<const Problem>& problem,
                                       const Claims& claims, const Convolution& method);

}  // namespace quadhedge::detail
