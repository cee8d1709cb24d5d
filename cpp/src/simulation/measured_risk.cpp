#include "simulation/measured_risk.hpp"

#include "numerics/checks.hpp"
#include "simulation/account.hpp"

namespace quadhedge::detail {
namespace {

constexpr std::uint64_t kSeed = 20120101;
/// The most leave a standard error of about 0.5% of the rmse. A long book gets fewer, so as to read
/// its contracts no more often than this, which takes a few seconds.
constexpr double kMostPaths = 1 << 16, kLeastPaths = 1 << 10, kMostReadings = 4e7;
/// With a control this share of them comes first, and more only if this many times that is needed.
constexpr double kFirstControlledShare = 1.0 / 8, kWorthMorePaths = 1.2;
/// About the error of a computed mean square.
constexpr double kComputedShare = 3e-4;
/// Nearly every result passes on the first few paths, at next to no cost. The rest get more.
constexpr std::size_t kFirstPaths = 16, kSecondPaths = 1 << 12;
/// A mean square that rests on fewer paths than this says little about a rare payment.
constexpr double kLeastEffectivePaths = 30;
/// Multiples of the unhedged error, as simulated, from which an rmse is doubted and refused.
constexpr double kDoubted = 2, kRefused = 1000;
/// A negative mean square is rounding while its root is below this share of the unhedged error.
constexpr double kRoundingShare = 0.01;

class NoHedge final : public Rule {
  public:
    explicit NoHedge(std::shared_ptr<const Solution> hedge) : Rule(std::move(hedge)) {}

    double price() const override { return owner().price(); }
    std::size_t hold(const View& view, double* shares) const override {
        std::fill_n(shares, view.at.count * problem().timeline.assets, 0.0);
        return 0;
    }
    bool serial() const override { return owner().claim().serial(); }
};

struct Sampled {
    double mean_square = 0;
    double effective_paths = 0;  // (Σ e²)² / Σ e⁴
};

Column squared_errors(const Solution& solution, bool hedged, std::size_t paths,
                      std::uint64_t seed = kSeed) {
    const std::shared_ptr<const Solution> borrowed(std::shared_ptr<void>(), &solution);
    const Problem& problem = solution.problem();
    const auto rule = hedged ? solution_rule(borrowed) : std::make_shared<NoHedge>(borrowed);
    rule->prepare();
    const bool seen = problem.dynamics->needs_truth();
    Column errors(paths);
    run_accounts({solution,
                  {problem.timeline, paths, problem.dynamics, seed},
                  {rule},
                  {solution.price()},
                  0,
                  seen,
                  hedged},
                 errors.data());
    return errors.array().square();
}

Sampled simulate_errors(const Solution& solution, bool hedged, std::size_t paths) {
    const Column errors = squared_errors(solution, hedged, paths);
    const double squares = errors.sum(), fourths = errors.squaredNorm();
    return {squares / static_cast<double>(paths), fourths > 0 ? square(squares) / fourths : 0};
}

/// The control takes out what the twin's squared errors on the same paths explain. It then goes on
/// to as many paths as leave the standard error that `plain` paths would have without it.
Risk controlled_risk(const Solution& solution, const Control& control, double plain) {
    Column own, other;
    auto paths = static_cast<Eigen::Index>(std::max(kFirstControlledShare * plain, kLeastPaths));
    for (std::uint64_t seed = kSeed;; ++seed) {
        const Eigen::Index more = paths - own.size();
        own.conservativeResize(paths), other.conservativeResize(paths);
        own.tail(more) = squared_errors(solution, true, more, seed);
        other.tail(more) = squared_errors(*control.twin, true, more, seed);
        const Column y = own.array() - own.mean(), x = other.array() - other.mean();
        const double slope = x.dot(y) > 0 ? x.dot(y) / x.squaredNorm() : 0;
        const double rest = (y - slope * x).squaredNorm();
        const double needed = rest > 0 ? plain * rest / y.squaredNorm() : 0;
        if (seed == kSeed && needed > kWorthMorePaths * static_cast<double>(paths)) {
            paths = static_cast<Eigen::Index>(needed);
            continue;
        }
        const double mean = own.mean() + slope * (control.mean_square - other.mean());
        const double error = std::hypot(std::sqrt(rest) / static_cast<double>(paths),
                                        slope * kComputedShare * control.mean_square);
        return {mean, mean > 0 ? error / (2 * std::sqrt(mean)) : std::sqrt(error), {}};
    }
}

/// Less its line above the last strike, which is hedged exactly, a polyline is bounded. Holding the
/// middle of that range in cash leaves half of it at most. Infinite for any other claim.
double certain_bound(const Solution& solution) {
    const Timeline& timeline = solution.problem().timeline;
    if (timeline.assets > 1 || solution.memory_size() > 0) return kInfinity;
    double bound = 0;
    for (const auto& [date, claim] : solution.schedule().payments) {
        if (!claim->polyline()) return kInfinity;
        for (const Knot& knot : claim->polyline()->knots)
            bound += timeline.discount(date) *
                     (std::abs(knot.kink * knot.strike) + std::abs(knot.jump)) / 2;
    }
    return bound > 0 ? bound : kInfinity;
}

}  // namespace

Risk measured_risk(const Solution& solution, double readings, const Control& control) {
    const double paths = std::floor(std::clamp(kMostReadings / readings, kLeastPaths, kMostPaths));
    if (control.twin) return controlled_risk(solution, control, paths);
    const Sampled found = simulate_errors(solution, true, static_cast<std::size_t>(paths));
    const double share = found.effective_paths > 0 ? 1 / found.effective_paths - 1 / paths : 0;
    return {found.mean_square, std::sqrt(found.mean_square * std::max(share, 0.0)) / 2, {}};
}

Risk checked_risk(const Solution& solution, Risk risk) {
    // A measured error is whatever the positions left, and one that overflows has its own message.
    if (risk.rmse_std_error || !std::isfinite(risk.mean_square)) return risk;
    const double root = std::sqrt(std::abs(risk.mean_square));
    const auto refuse = [&](double bound) {
        fail("the computed rmse, ", roughly(root), ", is impossible, since not hedging leaves ",
             roughly(bound),
             " at most: the method cannot resolve this model; measure the error with compare");
    };
    if (const double bound = certain_bound(solution); root > (1 + kRoundingShare) * bound)
        refuse(bound);
    const double limit = risk.mean_square < 0 ? kRoundingShare : kDoubted;
    Sampled unhedged;
    for (const std::size_t paths : {kFirstPaths, kSecondPaths}) {
        try {
            unhedged = simulate_errors(solution, false, paths);
        } catch (const std::invalid_argument&) {
            return risk;  // the model's paths overflow, so they can tell nothing
        }
        if (root <= limit * std::sqrt(unhedged.mean_square)) return risk;
    }
    // Equal errors on all paths are those of a payoff that never pays, and only show the rounding.
    const double level = std::sqrt(unhedged.mean_square);
    if (unhedged.effective_paths < kLeastEffectivePaths ||
        unhedged.effective_paths > (1 - 1e-6) * kSecondPaths)
        return risk;
    if (root > kRefused * level && risk.mean_square > 0) refuse(level);
    if (risk.warning.empty())
        risk.warning = text("rmse is in doubt: its square came out as ", roughly(risk.mean_square),
                            ", where not hedging leaves ", roughly(unhedged.mean_square),
                            " on simulated paths; measure the error with compare");
    return risk;
}

}  // namespace quadhedge::detail
