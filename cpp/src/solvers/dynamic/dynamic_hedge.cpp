// The public DynamicHedge: the checks of its arguments, and single queries.
#include "access.hpp"
#include "numerics/checks.hpp"
#include "solvers/dynamic/handle.hpp"

namespace quadhedge {
namespace {

using namespace detail;

/// Of the chain that gives the moments of a step, as a share of the spot.
constexpr double kChainTolerance = 1e-6;
/// A step's Sharpe ratio below this is the error of the model's quadrature.
constexpr double kLeastSharpe = 1e-5;

void require_no_drift(const Discretisation& grid) {
    const auto [first, last] = grid.chain().core();
    for (int date = 0; date < grid.timeline().steps; ++date)
        for (int state = first; state < last; ++state)
            if (square(grid.weights().first_moment(date)[state]) >
                square(kLeastSharpe) * grid.weights().second_moment(date)[state])
                fail(
                    "the model has a drift, so its values are no prices at which the instruments "
                    "could be traded: give mu=None, or a GARCH type with no risk premium; or keep "
                    "the drift and use static_hedge");
}

}  // namespace

DynamicHedge dynamic_hedge(const Model& model, const Payoff& payoff,
                           const std::vector<Payoff>& instruments, const Setup& setup,
                           const Method& method) {
    const auto problem = std::make_shared<Problem>(model, setup);
    if (problem->timeline.assets > 1)
        fail("dynamic_hedge takes one asset, not ", problem->timeline.assets, ": use static_hedge");
    if (problem->tradable.empty())
        fail("tradable is empty, but dynamic_hedge trades the asset: omit it");
    if (problem->cost > 0)
        fail(
            "dynamic_hedge cannot plan for a cost: omit it, and give it to compare to see what "
            "the trades would cost");
    if (instruments.size() > kMostInstruments)
        fail("instruments has ", entries(instruments.size()), ": give at most ", kMostInstruments,
             ", since a step has fewer sources of risk than that");
    if (std::holds_alternative<MonteCarloGrid>(method) ||
        std::holds_alternative<Regression>(method))
        fail("dynamic_hedge needs values without noise: use the default method, Convolution");
    auto grid = std::make_shared<Discretisation>(problem, kChainTolerance, false);
    require_no_drift(*grid);

    std::vector<Payoff> payoffs{payoff};
    payoffs.insert(payoffs.end(), instruments.begin(), instruments.end());
    std::vector<Hedge> hedges = solve_many(model, payoffs, setup, method);
    Solutions solutions;
    for (const Hedge& hedge : hedges) solutions.push_back(Access::open(hedge));
    return DynamicAccess::make(
        std::make_shared<DynamicSolution>(std::move(grid), std::move(solutions)),
        std::move(hedges));
}

double DynamicHedge::price() const { return hedges_[0].price(); }
double DynamicHedge::shares() const { return solution_->first_position()[0]; }
double DynamicHedge::rmse() const { return solution_->rmse(); }

std::vector<double> DynamicHedge::quantities() const {
    return {solution_->first_position().begin() + 1, solution_->first_position().end()};
}

std::vector<double> DynamicHedge::position(int step, double spot, const State& state,
                                           const Past& past) const {
    // This checks the arguments.
    hedges_[0].position(step, spot, {}, state, past);
    const TradedClaims& claims = solution_->claims();
    const std::vector<double> known =
        state.size() > 0 ? claims[0].problem().dynamics->resolve(state) : claims.timeline().state;
    const Query at{step, 1, &spot, known.data(), 0};
    Flags flags = 0;
    claims.recall(at, past.empty() ? nullptr : past.data(), 0, &flags);
    std::vector<double> held(claims.count());
    solution_->positions(at, &flags, held.data());
    return held;
}

std::vector<double> DynamicHedge::values(int step, double spot, const State& state,
                                         const Past& past) const {
    std::vector<double> found;
    for (std::size_t i = 1; i < hedges_.size(); ++i)
        found.push_back(hedges_[i].value(step, spot, state, past));
    return found;
}

}  // namespace quadhedge
