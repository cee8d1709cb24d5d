// What one return says of Heston's next variance, when today's is known.
#pragma once

#include "models/dynamics.hpp"
#include "models/timeline.hpp"

namespace quadhedge::detail {

/// The mean variance at date 1, given the log-return until then, before any cash dividend. Empty
/// if the return's density is too sharp to be computed, also for much smaller returns.
std::optional<double> mean_next_variance(const Dynamics& heston, const Timeline& timeline,
                                         double log_return);

}  // namespace quadhedge::detail
