// How likely a note is to be called, on each of its dates.
#pragma once

#include "hedging/solution.hpp"

namespace quadhedge::detail {

/// The standard error of a chance p is sqrt(p (1 − p) / kCallPaths), so 0.001 at most.
inline constexpr std::size_t kCallPaths = 1 << 18;

/// By date from 0 to the horizon, the share of the model's own paths on which the solution's one
/// contract with stages is called. The paths are always the same.
std::vector<double> call_chances(const Solution& solution);

}  // namespace quadhedge::detail
