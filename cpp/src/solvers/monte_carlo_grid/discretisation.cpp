#include "solvers/monte_carlo_grid/discretisation.hpp"

#include "models/garch.hpp"
#include "numerics/checks.hpp"

namespace quadhedge::detail::grid {
namespace {

constexpr int kFewestDraws = 1000, kMostDraws = 100000000;
constexpr int kFewestPoints = 8, kMostPricePoints = 1000000, kMostVariancePoints = 1000;

// What the defaults allow themselves, for about a second of work.
constexpr double kDefaultMoves = 6e6;  // simulated, over all the states
constexpr double kDefaultTerms = 2e9;  // of the sums over links
constexpr double kDefaultBytes = 3e8;
constexpr int kDefaultVariancePoints = 60;
/// Nodes to one deviation of a step's return. Interpolation adds 1 / (6 nodes²) to its variance.
constexpr double kTrialDensity = 4, kFinestDensity = 64;

void check_count(const char* name, std::optional<int> count, int fewest, int most) {
    if (count && (*count < fewest || *count > most))
        fail(name, " is ", *count, ": give ", fewest, " to ", most);
}

void check_range(const char* name, Range range, const char* inner_name, double inner) {
    const auto [low, high] = range;
    if (!(low >= 1e-100 && high <= 1e100 && high > low * (1 + 1e-6)))
        fail(name, " is (", low, ", ", high, "): give two finite numbers with 0 < low < high");
    if (inner < low || inner > high)
        fail(name, " is (", low, ", ", high, "): it must contain the ", inner_name, " ", inner);
}

Range logs(Range range) { return {std::log(range.first), std::log(range.second)}; }

Range given_prices(const MonteCarloGrid& settings, int asset) {
    return settings.price_range[settings.price_range.size() > 1 ? asset : 0];
}

int points_for(Range range, double step, double most) {
    return static_cast<int>(std::max(
        std::min(std::ceil((range.second - range.first) / step) + 1, most), kFewestPoints / 2.0));
}

/// `lattice` with gaps `factor` times as wide, stretched to cover what `pilot` saw.
Lattice thinned(Lattice lattice, double factor, const PilotRun* pilot) {
    const auto thin = [&](Axis& axis, const Range* seen) {
        Range range(axis.low, axis.high());
        if (seen)
            range = {std::min(range.first, seen->first), std::max(range.second, seen->second)};
        axis = Axis(range, points_for(range, factor * axis.step, axis.count));
    };
    for (std::size_t a = 0; a < lattice.prices.size(); ++a)
        thin(lattice.prices[a], pilot ? &pilot->prices[a] : nullptr);
    if (lattice.variances) thin(*lattice.variances, pilot ? &*pilot->variances : nullptr);
    return lattice;
}

/// Of the tables of one payoff, and of those that a step back works on.
double table_bytes(const Timeline& timeline, const Lattice& lattice) {
    return 8.0 * (1 + timeline.assets) * (timeline.steps + 3) * lattice.states() *
           static_cast<double>(lattice.nodes());
}

}  // namespace

void check_settings(const Problem& problem, const MonteCarloGrid& settings) {
    const Timeline& timeline = problem.timeline;
    if (timeline.assets > kMostAssets)
        fail("method MonteCarloGrid takes one or two assets, not ", timeline.assets,
             ": use Convolution for three, or Regression");
    check_count("draws", settings.draws, kFewestDraws, kMostDraws);
    check_count("price_points", settings.price_points, kFewestPoints, kMostPricePoints);
    check_count("variance_points", settings.variance_points, kFewestPoints, kMostVariancePoints);
    if (settings.price_range.size() > timeline.spot.size())
        fail("price_range has ", settings.price_range.size(), " pairs but the model has ",
             timeline.assets, ": give one pair, or one per asset");
    for (int a = 0; a < timeline.assets && !settings.price_range.empty(); ++a)
        check_range("price_range", given_prices(settings, a), "spot", timeline.spot[a]);

    const auto* garch = problem.dynamics->variance_recursion();
    // The exact moments name a redundant asset or an arbitrage, which draws would blur.
    if (!garch) static_cast<void>(StepWeights(problem));
    if (!garch || !settings.variance_range) return;
    check_range("variance_range", *settings.variance_range, "state", timeline.state[0]);
    if (settings.variance_range->second > garch->cap())
        fail("variance_range ends at ", settings.variance_range->second, ", above the cap ",
             garch->cap(), ": lower it, or raise max_variance");
}

Discretisation::Discretisation(const Problem& problem, const MonteCarloGrid& settings,
                               const PilotRun& pilot, std::size_t payoffs)
    : sample{settings.seed, 0, 0} {
    const Timeline& timeline = problem.timeline;
    if (pilot.variances)
        lattice.variances.emplace(
            settings.variance_range ? logs(*settings.variance_range) : *pilot.variances,
            settings.variance_points.value_or(kDefaultVariancePoints));
    else
        lattice.regimes = std::max(1, problem.dynamics->state_size());
    const double affordable = kDefaultMoves / lattice.states() / timeline.moves;
    sample.count = settings.draws.value_or(static_cast<int>(std::clamp(affordable, 1e4, 1e6)));

    const auto place_prices = [&](double density) {
        lattice.prices.clear();
        for (int a = 0; a < timeline.assets; ++a) {
            const Range range =
                settings.price_range.empty() ? pilot.prices[a] : logs(given_prices(settings, a));
            const int points = points_for(range, pilot.step_deviation[a] / density,
                                          timeline.assets > 1 ? 2000 : 100000);
            lattice.prices.emplace_back(
                range, settings.price_points.value_or(std::max(points, kFewestPoints)));
        }
    };
    place_prices(kTrialDensity);
    if (!settings.price_points) {
        // Both the nodes and the links grow with the density along each axis.
        const Transitions trial(problem, lattice, {sample.seed, 0, sample.count / 10});
        const double terms =
            static_cast<double>(trial.link_count() * lattice.nodes()) * timeline.steps;
        const double bytes = std::min(kDefaultBytes, timeline.memory_budget / 2);
        const double room =
            std::min(std::sqrt(kDefaultTerms / terms), bytes / table_bytes(timeline, lattice));
        place_prices(
            std::min(kFinestDensity, kTrialDensity * std::pow(room, 1.0 / timeline.assets)));
    }
    // A state has 14 numbers of weights at each date, and moments for each next state.
    const double weights = 8.0 * lattice.states() * (14 * timeline.steps + 9 * lattice.states());
    require_memory(static_cast<double>(payoffs) * table_bytes(timeline, lattice) + 2 * weights,
                   timeline.memory_budget, "MonteCarloGrid",
                   "lower price_points, variance_points or steps, or use Convolution");
    coarse = thinned(lattice, 2, &pilot);
    rough = thinned(lattice, 4, nullptr);
}

}  // namespace quadhedge::detail::grid
