// The Regression method: fits backwards, then sets the price and measures the risk on fresh paths.
#include <algorithm>
#include <numeric>

#include "numerics/checks.hpp"
#include "solvers/regression/backward.hpp"
#include "solvers/regression/forward.hpp"

namespace quadhedge::detail {
namespace regression {
namespace {

/// Of the price and of the money first held in each asset, as shares of the payoff's size.
constexpr double kTolerance = 3e-4, kPositionTolerance = 10 * kTolerance;
/// The reported error, in standard errors.
constexpr double kConfidence = 3;
/// Fresh paths are drawn until a tolerance is so many standard errors. More for the positions,
/// since there are many of them, and since their draws are cheap.
constexpr double kPriceMargin = 4, kPositionMargin = 6;
/// Paths for the price come in rounds of half the setting.
constexpr int kMostRounds = 16;
/// The share of the mean square error beyond which a poor fit gets a warning.
constexpr double kMostMisfit = 0.25;
constexpr int kLeastPaths = 16384, kMostPaths = 100'000'000;

struct Mean {
    explicit Mean(const std::vector<double>& draws) {
        const double count = static_cast<double>(draws.size());
        value = std::accumulate(draws.begin(), draws.end(), 0.0) / count;
        for (const double draw : draws) std_error += square(draw - value);
        std_error = std::sqrt(std_error / count / (count - 1));
    }

    double value, std_error = 0;
};

/// What the payoffs of one solve share.
struct Shared {
    Shared(const std::shared_ptr<const Problem>& problem, std::size_t path_count,
           std::uint64_t seed)
        : count(path_count), paths(problem, seed), clouds(paths, count / kBranches) {}

    std::size_t count;
    MarketPaths paths;
    Clouds clouds;
};

class Fitted final : public Solution {
  public:
    Fitted(std::shared_ptr<const Problem> problem, std::shared_ptr<const Claim> payoff,
           std::shared_ptr<const Shared> shared)
        : Solution(std::move(problem), std::move(payoff)),
          shared_(std::move(shared)),
          fit_(fit_backwards(shared_->paths, shared_->clouds, claim())) {
        const Market& market = shared_->paths.market();
        diagnostics_.method = "Regression";
        diagnostics_.tolerance = kTolerance;
        for (int a = 0; a < market.assets; ++a) {
            const auto [low, high] = shared_->clouds.range(0, a);
            diagnostics_.price_range.emplace_back(market.spot[a] * std::exp(low),
                                                  market.spot[a] * std::exp(high));
        }
        const double size = payoff_size();
        correct_position(kPositionTolerance * size);
        correct_price(kTolerance * size);
        finish();
    }

    std::size_t evaluate(const Query& query, const Answer& answer) const override {
        const MarketPaths& paths = shared_->paths;
        const Market& market = paths.market();
        const int d = market.assets;
        std::pair<double, double> range[max_assets];
        for (int a = 0; a < d; ++a) range[a] = shared_->clouds.range(query.step, a);
        double x[max_assets], s[max_assets], values[max_regimes], amounts[max_regimes * max_assets];
        std::optional<RegimeMix> mix;
        std::size_t outside = 0;
        for (std::size_t i = 0; i < query.count; ++i) {
            if (i == 0 || query.state_stride > 0)
                mix.emplace(paths.weights(), query.step, query.state + i * query.state_stride);
            bool inside = true;
            for (int a = 0; a < d; ++a) {
                s[a] = std::clamp(query.spot[i * d + a] / market.spot[a], 1e-100, 1e100);
                x[a] = std::log(s[a]);
                inside = inside && x[a] >= range[a].first && x[a] <= range[a].second;
            }
            outside += !inside;
            for (int r = 0; r < paths.weights().regimes(); ++r) {
                if (!mix->needs(r)) continue;
                double* held = amounts + r * d;
                values[r] = fit_.surfaces[query.step][r].value_and_exposure({x, s}, held);
                paths.hedge_with_tradable(query.step, r, held);
                for (int a = 0; a < d; ++a)
                    held[a] += paths.weights().rho(query.step, r)[a] * values[r];
            }
            mix->write(query.spot + i * d, values, amounts, answer, i);
        }
        return outside;
    }

  private:
    /// The worth at date 0 of the largest usual exposure near maturity: for a call, the spot.
    double payoff_size() const {
        const Cloud cloud = shared_->clouds.at(problem().market.steps);
        const Surface& surface = fit_.surfaces.back()[0];
        std::vector<double> sizes(cloud.size());
        double exposure[max_assets];
        for (std::size_t i = 0; i < cloud.size(); ++i) {
            surface.value_and_gradient(cloud[i], exposure);
            for (int a = 0; a < cloud.assets; ++a)
                sizes[i] += std::abs(exposure[a]) / cloud[i].s[a];
        }
        const auto large = sizes.end() - 1 - static_cast<std::ptrdiff_t>(sizes.size() / 200);
        std::nth_element(sizes.begin(), large, sizes.end());
        // Few points reach a far strike, and a constant payoff is good to its rounding.
        return std::max(
            {*large, *std::max_element(large, sizes.end()) / 2, 1e-6 * std::abs(surface.constant)});
    }

    std::vector<int> first_regimes() const {
        const std::vector<double>& state = problem().market.state;
        std::vector<int> regimes;
        for (int r = 0; r < shared_->paths.weights().regimes(); ++r)
            if (state.empty() || state[r] > 0) regimes.push_back(r);
        return regimes;
    }

    void warn_if_noisy(const char* what, double std_error, double allowed) {
        if (kConfidence * std_error > allowed)
            diagnostics_.warnings.push_back(
                text(what, " has a standard error of ", roughly(std_error),
                     ", too much for its tolerance of ", roughly(allowed),
                     ": give Regression more than its ", shared_->count, " paths"));
    }

    void correct_position(double allowed) {
        double std_error = 0;
        for (const int r : first_regimes())
            std_error = std::max(std_error,
                                 settle_first_position(shared_->paths, fit_.surfaces, claim(), r,
                                                       shared_->count, allowed / kPositionMargin));
        warn_if_noisy("the money first held in an asset", std_error, allowed);
    }

    /// Moves the values at date 0 by what fresh paths say that they miss.
    void correct_price(double allowed) {
        Shortfalls shortfalls;
        for (int round = 0; round < kMostRounds; ++round) {
            add_shortfalls(shared_->paths, fit_.surfaces, claim(), shared_->count / 2, shortfalls);
            if (kPriceMargin * Mean(shortfalls.price).std_error <= allowed) break;
        }
        const Mean shortfall(shortfalls.price);
        for (const int r : first_regimes()) fit_.surfaces[0][r].constant += shortfall.value;
        diagnostics_.price_std_error = shortfall.std_error;
        diagnostics_.error = kConfidence * shortfall.std_error;
        warn_if_noisy("the price", shortfall.std_error, allowed);
        if (fit_.misfit > kMostMisfit * Mean(shortfalls.mean_square).value + square(allowed))
            diagnostics_.warnings.push_back(
                "the regression fits this payoff poorly: the price holds, and rmse is that of the "
                "positions given, but they may be far from the best; split the payoff into simpler "
                "ones with solve_many, or use Convolution for up to three assets");
    }

    Risk compute_risk() const override {
        std::vector<double> errors =
            hedging_errors(shared_->paths, fit_.surfaces, claim(), price(), shared_->count);
        for (double& error : errors) error *= error;
        const Mean squared(errors);
        return {squared.value,
                squared.value > 0 ? squared.std_error / (2 * std::sqrt(squared.value)) : 0, ""};
    }

    std::shared_ptr<const Shared> shared_;
    Fit fit_;
};

/// The setting or its default, rounded up to whole batches, if the memory allows it.
std::size_t count_paths(const Problem& problem, const Regression& method, std::size_t claims) {
    const Market& market = problem.market;
    const double fits = market.steps * std::max(problem.dynamics->state_size(), 1);
    const int wanted = method.paths.value_or(
        static_cast<int>(131072 * std::clamp(std::sqrt(16 / fits), 0.25, 1.0)));
    if (wanted < kLeastPaths || wanted > kMostPaths)
        fail("paths is ", wanted, ": give Regression from ", kLeastPaths, " to ", kMostPaths);
    const double d = market.assets, curves = 5 * kMostKnots;
    const double per_path = 4 * d + 8;
    const double per_fit =
        static_cast<double>(claims) * (kMostIndices * (3 * d + curves) + d * curves) + 3 * d * d;
    require_memory(8 * (wanted * per_path + fits * per_fit), market.memory_budget,
                   text("Regression on ", wanted, " paths"), "take fewer paths, steps or payoffs");
    constexpr std::size_t kWhole = kBatch * kBranches;
    return (wanted + kWhole - 1) / kWhole * kWhole;
}

}  // namespace
}  // namespace regression

Solutions solve_regression(const std::shared_ptr<const Problem>& problem, const Claims& claims,
                           const Regression& method) {
    using namespace regression;
    const StateKind kind = problem->dynamics->state_kind();
    if (kind != StateKind::none && kind != StateKind::regime)
        fail("method Regression takes random walks and seen regimes only: use Convolution");
    const auto shared = std::make_shared<const Shared>(
        problem, count_paths(*problem, method, claims.size()), method.seed);
    Solutions solutions;
    for (const auto& claim : claims)
        solutions.push_back(std::make_shared<Fitted>(problem, claim, shared));
    return solutions;
}

}  // namespace quadhedge::detail
