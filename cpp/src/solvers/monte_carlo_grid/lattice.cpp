#include "solvers/monte_carlo_grid/lattice.hpp"

#include "models/garch.hpp"
#include "numerics/checks.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail::grid {
namespace {

/// Far from the paths that serve as the scheme's draws.
constexpr std::uint64_t kFirstPilotPath = std::uint64_t{1} << 40;
/// Takes the extremes of the pilot, near 3.7 Gaussian deviations, to 5.5.
constexpr double kMargin = 1.5;
constexpr double kWidestLogRange = 150;

/// The log-returns of one asset since date 0.
struct Dispersion {
    void add(const std::vector<double>& totals, std::size_t asset, std::size_t assets) {
        const double paths = static_cast<double>(totals.size() / assets);
        mean = variance = 0;
        for (std::size_t i = asset; i < totals.size(); i += assets) mean += totals[i] / paths;
        for (std::size_t i = asset; i < totals.size(); i += assets) {
            const double gap = totals[i] - mean;
            variance += gap * gap / paths;
            down = std::min(down, gap), up = std::max(up, gap);
        }
    }

    double mean = 0, variance = 0;  // at the latest date
    double down = 0, up = 0;        // from the mean, at any date
};

}  // namespace

PilotRun::PilotRun(const Problem& problem, std::uint64_t seed)
    : discount_(problem.timeline.discount(problem.timeline.steps)) {
    const Timeline& timeline = problem.timeline;
    const auto* garch = problem.dynamics->variance_recursion();
    const std::size_t d = timeline.assets, paths = timeline.total_moves() > 5000 ? 512 : 4096;
    Draws draws{seed, kFirstPilotPath, paths, 0};
    std::vector<double> truth(paths), peak(paths), returns(paths * d), totals(paths * d);
    problem.dynamics->start(draws, timeline.state.data(), truth.data());
    std::vector<Dispersion> spreads(d);
    double least = truth[0];
    for (int move = 0; move < timeline.total_moves(); ++move, ++draws.move) {
        poll();
        for (std::size_t i = 0; i < paths; ++i)
            least = std::min(least, truth[i]), peak[i] = std::max(peak[i], truth[i]);
        problem.dynamics->advance(draws, timeline.dt, truth.data(), returns.data());
        for (std::size_t i = 0; i < totals.size(); ++i) totals[i] += returns[i];
        for (std::size_t a = 0; a < d; ++a) spreads[a].add(totals, a, d);
    }

    for (int a = 0; a < timeline.assets; ++a) {
        const Dispersion& s = spreads[a];
        // The pricing weights centre on the forward price, wherever the model's own drift leads.
        double forward = 0;
        for (int k = 0; k < timeline.steps; ++k) forward -= timeline.moves * timeline.shift(k, a);
        const double reach = std::max({kMargin * s.up, -kMargin * s.down, 1e-9});
        const double low = std::min({0.0, s.mean, forward - s.variance / 2}) - reach;
        const double high = std::max({0.0, s.mean, forward}) + reach;
        if (!(high - low < kWidestLogRange))
            fail("the price moves by a factor of exp(", roughly(high - low),
                 ") before maturity, too far for MonteCarloGrid: lower the volatility, the drift "
                 "or the maturity");
        prices.emplace_back(std::log(timeline.spot[a]) + low, std::log(timeline.spot[a]) + high);
        step_deviation.push_back(std::max(std::sqrt(s.variance / timeline.steps), 1e-10));
    }
    for (std::size_t i = 0; i < totals.size(); ++i)
        final_prices_.push_back(
            timeline.spot[i % d] *
            std::exp(totals[i] + timeline.carried(timeline.steps, static_cast<int>(i % d))));

    if (!garch) return;
    const double most = *std::max_element(peak.begin(), peak.end());
    variances = Range(std::log(std::max(least / 1.2, 1e-4 * timeline.state[0])),
                      std::log(std::min(kMargin * most, garch->cap())));
    max_variance = garch->max_variance();
    cap_probability = static_cast<double>(std::count(peak.begin(), peak.end(), garch->cap())) /
                      static_cast<double>(paths);
}

double PilotRun::size(const Claim& claim) const {
    std::vector<double> payoffs(final_prices_.size() / prices.size());
    claim.evaluate(payoffs.size(), static_cast<int>(prices.size()), final_prices_.data(),
                   payoffs.data());
    double sum = 0;
    for (const double payoff : payoffs) sum += std::abs(payoff);
    return discount_ * sum / static_cast<double>(payoffs.size());
}

}  // namespace quadhedge::detail::grid
