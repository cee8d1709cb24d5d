// The public Hedge: single queries on a Solution.
#include "access.hpp"
#include "hedging/solution.hpp"
#include "numerics/checks.hpp"
#include "solvers/dispatch.hpp"

namespace quadhedge {
namespace {

using namespace detail;

/// One checked point.
class Point {
  public:
    Point(const Solution& solution, int step, int last, const double* spot, std::size_t assets,
          const State& state, const Past& past)
        : query{step, 1, spot, solution.problem().timeline.state.data(), 0} {
        const Problem& problem = solution.problem();
        if (assets != static_cast<std::size_t>(problem.timeline.assets))
            fail("spot has ", entries(assets), " but the model has ", problem.timeline.assets,
                 ": give one price per asset");
        if (state.size() > 0) {
            problem.dynamics->expand(state, state_);
            query.state = state_;
        }
        solution.check(query, last);
        if (!past.empty() && past.size() != step * assets)
            fail("past has ", entries(past.size()), ": give the prices of the ", step,
                 " dates before this one", assets > 1 ? ", a date's after another's" : "");
        memory_.resize(solution.memory_size());
        solution.recall(query, past.empty() ? nullptr : past.data(), 0, memory_.data());
        query.memory = memory_.data();
    }

    /// Fails unless these answers at the point are finite.
    void check(const double* answers, std::size_t count) const {
        for (std::size_t i = 0; i < count; ++i)
            if (!std::isfinite(answers[i]))
                fail("the hedge overflows at spot ", *query.spot,
                     ": scale the payoff and the wealth down, or stay nearer the spot that was "
                     "solved from");
    }

    Query query;

  private:
    double state_[max_regimes];
    std::vector<double> memory_;
};

double value_at(const Solution& solution, int step, const double* spot, std::size_t assets,
                const State& state, const Past& past = {}) {
    const Point point(solution, step, solution.problem().timeline.steps, spot, assets, state, past);
    double value = 0;
    solution.values(point.query, &value);
    point.check(&value, 1);
    return value;
}

void position_at(const Solution& solution, int step, const double* spot, std::size_t assets,
                 std::optional<double> wealth, const State& state, double* out,
                 const Past& past = {}, std::optional<double> holding = {}) {
    const Point point(solution, step, solution.problem().timeline.steps - 1, spot, assets, state,
                      past);
    if (holding) require_finite("holding", *holding);
    if (wealth) require_finite("wealth", *wealth);
    solution.positions(point.query, wealth ? &*wealth : nullptr, out,
                       holding ? &*holding : nullptr);
    point.check(out, assets);
}

void coefficients_at(const Solution& solution, int step, const double* spot, std::size_t assets,
                     const State& state, const Answer& answer, double* b, const Past& past = {}) {
    const Point point(solution, step, solution.problem().timeline.steps - 1, spot, assets, state,
                      past);
    solution.evaluate(point.query, answer);
    for (std::size_t i = 0; i < assets; ++i) b[i] = answer.rho[i] / spot[i];
    point.check(answer.alpha, assets);
    point.check(b, assets);
}

}  // namespace

Hedge::Hedge(std::shared_ptr<const Solution> solution) : solution_(std::move(solution)) {}

double Hedge::price() const { return solution_->price(); }
double Hedge::rmse() const { return solution_->rmse(); }
const Diagnostics& Hedge::diagnostics() const { return solution_->diagnostics(); }
const std::string& Hedge::rmse_warning() const { return solution_->risk().warning; }
std::optional<double> Hedge::rmse_std_error() const { return solution_->risk().rmse_std_error; }
double Hedge::expected_cost() const { return solution_->expected_cost(); }

bool Hedge::accurate_at(int step) const {
    const int last = solution_->problem().timeline.steps;
    if (step < 0 || step > last) fail("step is ", step, ": give a date from 0 to ", last);
    return solution_->accurate_at(step);
}

double Hedge::shares(int asset) const {
    const int assets = solution_->problem().timeline.assets;
    if (asset < 0 || asset >= assets) fail("asset is ", asset, ": give 0 to ", assets - 1);
    return solution_->shares()[asset];
}

double Hedge::value(int step, double spot, const State& state) const {
    return value_at(*solution_, step, &spot, 1, state);
}

double Hedge::value(int step, double spot, const State& state, const Past& past) const {
    return value_at(*solution_, step, &spot, 1, state, past);
}

double Hedge::value(int step, const std::vector<double>& spot, const State& state) const {
    return value_at(*solution_, step, spot.data(), spot.size(), state);
}

double Hedge::value(int step, const std::vector<double>& spot, const State& state,
                    const Past& past) const {
    return value_at(*solution_, step, spot.data(), spot.size(), state, past);
}

double Hedge::position(int step, double spot, std::optional<double> wealth,
                       const State& state) const {
    return position(step, spot, wealth, state, {});
}

double Hedge::position(int step, double spot, std::optional<double> wealth, const State& state,
                       const Past& past, std::optional<double> holding) const {
    double held = 0;
    position_at(*solution_, step, &spot, 1, wealth, state, &held, past, holding);
    return held;
}

NoTradeBand Hedge::band(int step, double spot, std::optional<double> wealth, const State& state,
                        const Past& past) const {
    const Point point(*solution_, step, solution_->problem().timeline.steps - 1, &spot, 1, state,
                      past);
    if (wealth) require_finite("wealth", *wealth);
    double ends[2];
    solution_->band(point.query, wealth ? &*wealth : nullptr, &ends[0], &ends[1]);
    point.check(ends, 2);
    return {ends[0], ends[1]};
}

void Hedge::position(int step, const std::vector<double>& spot, std::vector<double>& result,
                     std::optional<double> wealth, const State& state) const {
    position(step, spot, result, wealth, state, {});
}

void Hedge::position(int step, const std::vector<double>& spot, std::vector<double>& result,
                     std::optional<double> wealth, const State& state, const Past& past) const {
    result.resize(spot.size());
    position_at(*solution_, step, spot.data(), spot.size(), wealth, state, result.data(), past);
}

Coefficients<double> Hedge::coefficients(int step, double spot, const State& state) const {
    return coefficients(step, spot, state, {});
}

Coefficients<double> Hedge::coefficients(int step, double spot, const State& state,
                                         const Past& past) const {
    Coefficients<double> c{};
    coefficients_at(*solution_, step, &spot, 1, state, {nullptr, &c.alpha, &c.rho, &c.gamma}, &c.b,
                    past);
    return c;
}

void Hedge::coefficients(int step, const std::vector<double>& spot,
                         Coefficients<std::vector<double>>& c, const State& state) const {
    coefficients(step, spot, c, state, {});
}

void Hedge::coefficients(int step, const std::vector<double>& spot,
                         Coefficients<std::vector<double>>& c, const State& state,
                         const Past& past) const {
    for (auto* vector : {&c.alpha, &c.b, &c.rho}) vector->resize(spot.size());
    coefficients_at(*solution_, step, spot.data(), spot.size(), state,
                    {nullptr, c.alpha.data(), c.rho.data(), &c.gamma}, c.b.data(), past);
}

Hedge solve(const Model& model, const Payoff& payoff, const Setup& setup, const Method& method) {
    return solve_many(model, {payoff}, setup, method)[0];
}

std::vector<Hedge> solve_many(const Model& model, const std::vector<Payoff>& payoffs,
                              const Setup& setup, const Method& method) {
    Claims claims;
    for (const Payoff& payoff : payoffs) claims.push_back(Access::open(payoff));
    std::vector<Hedge> hedges;
    for (auto& solution : solve_claims(std::make_shared<Problem>(model, setup), claims, method))
        hedges.push_back(Access::hedge(std::move(solution)));
    return hedges;
}

}  // namespace quadhedge
