// The mean square hedging error.
#pragma once

#include "solvers/joint/projection.hpp"

namespace quadhedge::detail::joint {

/// Climbs the ladder until two levels agree on it.
Risk hedging_risk(const Frame& frame, const Planner& planner, const Claim& claim,
                  const Split& split);

}  // namespace quadhedge::detail::joint
