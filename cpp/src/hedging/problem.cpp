// The checks of a problem that no method may skip.
#include <algorithm>

#include "access.hpp"
#include "hedging/solution.hpp"
#include "numerics/checks.hpp"

namespace quadhedge::detail {
namespace {

/// A higher cost is surely in percent or in basis points.
constexpr double kHighestCost = 0.2;

std::vector<int> checked_tradable(const Setup& setup, int assets) {
    std::vector<int> indices;
    for (int i = 0; i < assets; ++i) indices.push_back(i);
    if (!setup.tradable) return indices;
    indices = *setup.tradable;
    std::sort(indices.begin(), indices.end());
    if (indices.empty()) fail("tradable is empty: list at least one asset to hedge with");
    for (std::size_t i = 0; i < indices.size(); ++i) {
        if (indices[i] < 0 || indices[i] >= assets)
            fail("tradable has ", indices[i], ": the assets' indices run from 0 to ", assets - 1);
        if (i > 0 && indices[i] == indices[i - 1])
            fail("tradable has asset ", indices[i], " twice: list each once");
    }
    return indices;
}

void refuse_arbitrage(const Problem& problem) {
    const Timeline& timeline = problem.timeline;
    for (const int asset : problem.tradable) {
        const auto [low, high] = problem.dynamics->support(asset, timeline.moves);
        for (int k = 0; k < timeline.steps; ++k) {
            const double shift = timeline.moves * timeline.shift(k, asset);
            if (low + shift < 0 && high + shift > 0) continue;
            fail("the model has an arbitrage: ", low + shift >= 0 ? "every" : "no", " return",
                 timeline.assets > 1 ? text(" of asset ", asset) : "", " beats the rate ",
                 timeline.rate[k], problem.dynamics->state_size() > 0 ? " after some regime" : "",
                 "; give log_returns on both sides of the rate");
        }
    }
}

void check_costs(const Problem& problem) {
    if (!(problem.cost >= 0 && problem.cost <= kHighestCost))
        fail("cost is ", problem.cost, ": give a share of the money traded from 0 to ",
             kHighestCost, ", such as 0.0005 for 5 basis points");
    if (problem.risk_aversion) require_positive("risk_aversion", *problem.risk_aversion);
    require_finite("holding", problem.holding);
    if (problem.timeline.assets > 1 && (problem.cost > 0 || problem.holding != 0))
        fail(problem.cost > 0 ? "cost" : "holding", " is for one asset, but there are ",
             problem.timeline.assets, ": solve without it, and charge the cost in compare");
}

}  // namespace

Problem::Problem(const Model& model, const Setup& setup, bool locally)
    : dynamics(Access::open(model)),
      timeline(*dynamics, setup),
      tradable(checked_tradable(setup, timeline.assets)),
      capital(setup.capital),
      local(locally),
      cost(setup.cost),
      risk_aversion(setup.risk_aversion),
      holding(setup.holding) {
    check_costs(*this);
    if (capital) require_finite("capital", *capital);
    refuse_arbitrage(*this);
}

}  // namespace quadhedge::detail
