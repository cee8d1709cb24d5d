#include "solvers/costs/measure.hpp"

#include <numeric>

#include "numerics/checks.hpp"
#include "numerics/threads.hpp"
#include "simulation/account.hpp"

namespace quadhedge::detail {
namespace {

/// Any seed would do that users are unlikely to check the result with.
constexpr std::uint64_t kSeed = 0x636f737473;
/// Paths are added until the standard error is this share of the result. Time goes as its square,
/// so past kQuickSeconds the rougher one will do, and past kMostSeconds whatever there is.
constexpr double kFineError = 0.003, kRoughError = 0.006;
constexpr double kQuickSeconds = 0.5, kMostSeconds = 4;
/// From this share on, the result warns.
constexpr double kDoubtfulError = 0.0075;
/// The fewest blocks of paths: enough for their spread to show.
constexpr std::size_t kLeastBlocks = 16;
/// The risk starts with as many blocks as make about this many moves, so as to meet rare jumps.
constexpr std::size_t kRiskMoves = 640'000, kMostFirstBlocks = 128;
constexpr std::size_t kMostBlocks = 4096;
/// A steeper regression on the costless error is one on its rounding, as for a forward.
constexpr double kSteepestControl = 2;
constexpr double kDearEffort = 8;

/// A nominal time, so that results do not depend on the machine.
double seconds_per_block(const Timeline& timeline) {
    return (timeline.state.empty() ? 5e-8 : 2.5e-7) * kBlockPaths * timeline.total_moves();
}

/// One rule's accounts on ever more blocks of paths.
class Accounts {
  public:
    Accounts(const Solution& hedge, double capital)
        : hedge_(hedge),
          rule_(solution_rule({std::shared_ptr<void>(), &hedge})),
          capital_(capital) {
        rule_->prepare();
    }

    void extend(std::size_t blocks) {
        const Problem& problem = hedge_.problem();
        const std::size_t done = costs.size();
        costs.resize(blocks), outside.resize(blocks), errors.resize(blocks * kBlockPaths);
        const bool seen = problem.dynamics->needs_truth();
        // A user's payoff is called on the calling thread only.
        const double seconds = hedge_.claim().serial() ? 0
                                                       : seconds_per_block(problem.timeline) *
                                                             static_cast<double>(blocks - done);
        parallel_for(blocks - done, seconds, [&](std::size_t task) {
            const std::size_t block = done + task, first = block * kBlockPaths;
            const Source source{problem.timeline, kBlockPaths, problem.dynamics, kSeed, first};
            const Totals totals = run_accounts(
                {hedge_, source, {rule_}, {capital_}, problem.cost, seen, true}, &errors[first]);
            costs[block] = problem.cost * totals.traded(0, 0) / kBlockPaths;
            outside[block] =
                static_cast<double>(totals.outside[0]) / kBlockPaths / problem.timeline.steps;
        });
    }

    std::vector<double> costs, outside;  ///< means, per block
    std::vector<double> errors;          ///< per path

  private:
    const Solution& hedge_;
    std::shared_ptr<Rule> rule_;
    double capital_;
};

double mean_of(const std::vector<double>& x) {
    return std::accumulate(x.begin(), x.end(), 0.0) / static_cast<double>(x.size());
}

double covariance(const std::vector<double>& x, const std::vector<double>& y) {
    const double x_mean = mean_of(x), y_mean = mean_of(y);
    double sum = 0;
    for (std::size_t i = 0; i < x.size(); ++i) sum += (x[i] - x_mean) * (y[i] - y_mean);
    return sum / static_cast<double>(x.size() - 1);
}

double std_error_of(const std::vector<double>& x) {
    return std::sqrt(covariance(x, x) / static_cast<double>(x.size()));
}

/// Calls `measure` with ever more blocks, until the relative standard error that it returns will
/// do. A hedge of more `effort` is given longer for the rough one, though not in proportion.
template <class Measure>
void refine(const Timeline& timeline, double effort, std::size_t blocks, Measure measure) {
    const double seconds = effort * seconds_per_block(timeline);
    const double quick = kQuickSeconds / seconds;
    const double most = std::min<double>(kMostSeconds * std::sqrt(effort) / seconds, kMostBlocks);
    for (;;) {
        const double done = static_cast<double>(blocks), error = measure(blocks);
        const double fine = std::min(done * square(error / kFineError), quick);
        const double wanted = std::min(std::max(fine, done * square(error / kRoughError)), most);
        if (!(wanted > done)) return;
        blocks = static_cast<std::size_t>(std::ceil(std::clamp(wanted, 1.1 * done, 8 * done)));
    }
}

std::string doubt(const char* name, double share) {
    return text(name, " is measured on simulated paths, and has a standard error of ",
                roughly(100 * share), "%, since rare paths decide it: for more digits, compare ",
                "the hedge on millions of paths");
}

}  // namespace

MeasuredCost measure_cost(const Solution& hedge, double negligible, double effort) {
    Accounts accounts(hedge, hedge.capital());
    MeasuredCost cost;
    refine(hedge.problem().timeline, effort, kLeastBlocks, [&](std::size_t blocks) {
        accounts.extend(blocks);
        cost = {
            mean_of(accounts.costs), std_error_of(accounts.costs), mean_of(accounts.outside), {}};
        return cost.std_error > negligible ? cost.std_error / cost.mean : 0;
    });
    if (cost.std_error > std::max(negligible, kDoubtfulError * cost.mean))
        cost.warning = doubt("expected_cost", cost.std_error / cost.mean);
    return cost;
}

Risk measure_risk(const Solution& hedge, double effort) {
    const Solution& costless = *hedge.costless();
    Risk risk = costless.risk();
    // A control that is in doubt would only bring its error. One that was itself measured brings
    // some too, which is worth it only where a path of the band takes far longer than its own.
    const bool controlled = risk.warning.empty() && (!risk.rmse_std_error || effort > kDearEffort);
    const double known_error =
        2 * std::sqrt(std::max(risk.mean_square, 0.0)) * risk.rmse_std_error.value_or(0);
    const double known = risk.mean_square;
    Accounts ours(hedge, hedge.capital()), free(costless, costless.price());
    double share = 0, slope = 0;
    const Timeline& timeline = hedge.problem().timeline;
    const std::size_t first = kRiskMoves / kBlockPaths / timeline.total_moves();
    const std::size_t least = std::clamp(first, kLeastBlocks, kMostFirstBlocks);
    refine(timeline, effort, least, [&](std::size_t blocks) {
        ours.extend(blocks);
        std::vector<double> squares = ours.errors;
        for (double& error : squares) error *= error;
        if (controlled) {
            free.extend(blocks);
            std::vector<double> control = free.errors;
            for (double& error : control) error = error * error - known;
            const double variance = covariance(control, control);
            slope = variance > 0 ? covariance(squares, control) / variance : 0;
            slope = std::clamp(slope, 0.0, kSteepestControl);
            for (std::size_t i = 0; i < squares.size(); ++i) squares[i] -= slope * control[i];
        }
        risk.mean_square = std::max(mean_of(squares), 0.0);
        share = risk.mean_square > 0 ? std_error_of(squares) / (2 * risk.mean_square) : 0;
        return share;
    });
    const double inherited =
        risk.mean_square > 0 ? slope * known_error / (2 * risk.mean_square) : 0;
    risk.rmse_std_error = std::hypot(share, inherited) * std::sqrt(risk.mean_square);
    risk.warning = share > kDoubtfulError ? doubt("rmse", share) : "";
    return risk;
}

}  // namespace quadhedge::detail
