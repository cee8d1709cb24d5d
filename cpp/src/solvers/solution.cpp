#include "solvers/solution.hpp"

#include <algorithm>

#include "access.hpp"
#include "numerics/checks.hpp"

namespace quadhedge::detail {
namespace {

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
    const Market& market = problem.market;
    for (const int asset : problem.tradable) {
        const auto [low, high] = problem.dynamics->support(asset, market.moves);
        for (int k = 0; k < market.steps; ++k) {
            const double shift = market.moves * market.shift(k, asset);
            if (low + shift < 0 && high + shift > 0) continue;
            fail("the model has an arbitrage: ", low + shift >= 0 ? "every" : "no", " return",
                 market.assets > 1 ? text(" of asset ", asset) : "", " beats the rate ",
                 market.rate[k], problem.dynamics->state_size() > 0 ? " after some regime" : "",
                 "; give log_returns on both sides of the rate");
        }
    }
}

}  // namespace

Problem::Problem(const Model& model, const Setup& setup, bool locally)
    : dynamics(Access::open(model)),
      market(*dynamics, setup),
      tradable(checked_tradable(setup, market.assets)),
      capital(setup.capital),
      local(locally) {
    if (capital) require_finite("capital", *capital);
    refuse_arbitrage(*this);
}

Solution::Solution(std::shared_ptr<const Problem> problem, std::shared_ptr<const Claim> claim)
    : problem_(std::move(problem)), claim_(std::move(claim)) {}

void Solution::finish() {
    const Market& market = problem_->market;
    double rho[max_assets];
    shares_.resize(market.assets);
    evaluate({0, 1, market.spot.data(), market.state.data(), 0},
             {&price_, nullptr, rho, &gamma_, shares_.data()});
    for (int i = 0; i < market.assets; ++i) {
        if (!problem_->local) shares_[i] -= rho[i] * (capital() - price_) / market.spot[i];
        if (!std::isfinite(shares_[i] + price_))
            fail(
                "the hedge overflows: scale the payoff down, or lower the model's drift or "
                "volatility or the maturity");
    }
}

const Risk& Solution::risk() const {
    const std::lock_guard<std::mutex> lock(risk_mutex_);
    if (!risk_) risk_ = compute_risk();
    return *risk_;
}

double Solution::rmse() const {
    const double total = std::max(risk().mean_square, 0.0) + gamma_ * square(capital() - price_);
    if (!std::isfinite(total)) fail("rmse overflows: scale the payoff and the capital down");
    return std::sqrt(total);
}

std::size_t Solution::values(const Query& query, double* out) const {
    if (query.step < problem_->market.steps) return evaluate(query, {out});
    claim_->evaluate(query.count, problem_->market.assets, query.spot, out);
    return 0;
}

std::size_t Solution::positions(const Query& query, const double* wealth, double* out) const {
    if (wealth == nullptr || problem_->local)
        return evaluate(query, {nullptr, nullptr, nullptr, nullptr, out});
    constexpr std::size_t kChunk = 1024;
    const std::size_t d = problem_->market.assets, points = kChunk / d;
    double rho[kChunk];
    std::size_t outside = 0;
    for (std::size_t first = 0; first < query.count; first += points) {
        Query part = query;
        part.count = std::min(points, query.count - first);
        part.spot += first * d;
        part.state += first * query.state_stride;
        if (part.log_spot) part.log_spot += first * d;
        double* shares = out + first * d;
        outside += evaluate(part, {nullptr, shares, rho});
        if (d == 1) {  // apart, so that it is vectorised
            for (std::size_t i = 0; i < part.count; ++i)
                shares[i] -= rho[i] * wealth[first + i] / part.spot[i];
        } else {
            for (std::size_t i = 0; i < part.count * d; ++i)
                shares[i] -= rho[i] * wealth[first + i / d] / part.spot[i];
        }
    }
    return outside;
}

void Solution::check(const Query& query, int last) const {
    if (query.step < 0 || query.step > last)
        fail("step is ", query.step, ": give a date from 0 to ", last,
             query.step == problem_->market.steps ? ", since nothing is held after maturity" : "");
    for (std::size_t i = 0; i < query.count * problem_->market.assets; ++i)
        if (!(query.spot[i] >= 1e-300 && query.spot[i] <= 1e300))
            fail("spot is ", query.spot[i], ": it must be a finite number above zero");
    if (problem_->dynamics->state_size() == 0) return;
    for (std::size_t i = 0; i < (query.state_stride == 0 ? 1 : query.count); ++i)
        problem_->dynamics->check_state(query.state + i * query.state_stride);
}

Solutions solve_claims(const std::shared_ptr<const Problem>& problem, const Claims& claims,
                       const Method& method) {
    const int assets = problem->market.assets;
    for (const auto& claim : claims) claim->check_assets(assets);
    if (claims.empty()) return {};
    if (const auto* grid = std::get_if<MonteCarloGrid>(&method))
        return solve_monte_carlo_grid(problem, claims, *grid);
    if (const auto* regression = std::get_if<Regression>(&method))
        return solve_regression(problem, claims, *regression);
    const auto* chosen = std::get_if<Convolution>(&method);
    if (assets > 3 && !chosen) return solve_regression(problem, claims, {});
    if (assets > 3)
        fail("method Convolution takes up to three assets, not ", assets, ": use Regression");
    const Convolution settings = chosen ? *chosen : Convolution{};
    if (settings.tolerance && !(*settings.tolerance >= 1e-14 && *settings.tolerance <= 0.1))
        fail("tolerance is ", *settings.tolerance, ": give a share of the spot from 1e-14 to 0.1");
    return assets == 1 ? solve_convolution(problem, claims, settings)
                       : solve_joint_convolution(problem, claims, settings);
}

}  // namespace quadhedge::detail
