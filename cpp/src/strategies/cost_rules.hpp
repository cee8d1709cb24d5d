// The published rules for hedging with a proportional cost, built on the Black-Scholes delta.
#pragma once

#include "strategies/strategies.hpp"

namespace quadhedge::detail {

enum class CostRuleKind { leland, whalley_wilmott, zakamouline };

/// For one asset. Without `aversion` it has that of `hedge`, or the default of a solve with costs.
std::shared_ptr<Rule> cost_rule(std::shared_ptr<const Solution> hedge, CostRuleKind kind,
                                const Volatility& volatility, double cost,
                                std::optional<double> aversion);

}  // namespace quadhedge::detail
