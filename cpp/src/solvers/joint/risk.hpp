// The mean square hedging error.
#pragma once

#include "solvers/joint/projection.hpp"

namespace quadhedge::detail::joint {

/// What trading takes off g at each node, from one regime's discounted fields. Here g starts from
/// the payoff's square, and each step takes its expectation and then subtracts this.
std::vector<double> explained(const Frame& frame, int step, int regime, const Nodes& fields);

/// From g and the value [regime][node] at date 0, whose first node is the spot: the mean square
/// error from the one optimal capital.
double pooled(const Frame& frame, const Nodes& g, const Nodes& values);

/// Climbs the ladder until two levels agree on it.
Risk hedging_risk(const Frame& frame, const Planner& planner, const Claim& claim,
                  const Split& split);

}  // namespace quadhedge::detail::joint
