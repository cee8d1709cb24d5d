// The Regression method: fits backwards, then sets the price and measures the risk on fresh paths.
#include <algorithm>
#include <numeric>
#include <utility>

#include "kernels/elementary.hpp"
#include "numerics/checks.hpp"
#include "numerics/threads.hpp"
#include "solvers/regression/backward.hpp"
#include "solvers/regression/forward.hpp"
#include "solvers/regression/solve.hpp"

namespace quadhedge::detail {
namespace regression {
namespace {

/// Of the price and of the money first held in each asset, as shares of the payoff's size.
constexpr double kTolerance = 3e-4, kPositionTolerance = 10 * kTolerance;
/// The position's tolerance for a contract on the path, whose jumps leave far more noise in a fit.
constexpr double kContractPositionTolerance = 0.01;
/// The reported error, in standard errors.
constexpr double kConfidence = 3;
/// Fresh paths are drawn until a tolerance is so many standard errors. More for the positions,
/// since there are many of them, and since their draws are cheap.
constexpr double kPriceMargin = 4, kPositionMargin = 8;
/// Unless the user set the paths, a fit whose noise leaves less margin is repeated on more.
constexpr double kRefitMargin = 3.3, kMostPathsFactor = 6;
/// Paths for the price come in rounds of half the setting.
constexpr int kMostRounds = 16;
/// The share of the mean square error beyond which a poor fit gets a warning.
constexpr double kMostMisfit = 0.25;
/// The standard error, as a share of the RMSE, beyond which that gets one.
constexpr double kMostRiskNoise = 0.05;
/// An error below this share of the payoff's size is none.
constexpr double kRounding = 3e-8;
constexpr int kLeastPaths = 16384, kMostPaths = 100'000'000;

struct SampleMean {
    explicit SampleMean(const std::vector<double>& draws) {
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
        : count(path_count), paths(problem, seed), design(paths, count / kBranches) {}

    std::size_t count;
    TrainingPaths paths;
    Design design;
};

/// A payoff's fit, before any fresh path.
struct BackwardFit {
    BackwardFit(std::shared_ptr<const Shared> common, FittedClaim parts)
        : shared(std::move(common)),
          claim(std::move(parts)),
          fit(fit_backwards(shared->paths, shared->design, claim)) {
        for (const FittedClaim::Held& held : claim.parts)
            size += std::abs(held.factor) * held.part->size(shared->design);
        for (const double variance : fit.position_variance)
            position_noise = std::max(position_noise, std::sqrt(variance));
    }

    double position_tolerance() const {
        return (claim.slots() > 0 ? kContractPositionTolerance : kPositionTolerance) * size;
    }

    /// The factor on the paths that brings the first position within its tolerance.
    double paths_factor() const {
        const double allowed = position_tolerance();
        if (!(kRefitMargin * position_noise > allowed)) return 1;
        return std::clamp(square(kPriceMargin * position_noise / allowed), 2.0, kMostPathsFactor);
    }

    std::shared_ptr<const Shared> shared;
    FittedClaim claim;
    Fit fit;
    double size = 0;
    double position_noise = 0;  ///< the largest standard error, in money
};

class Fitted final : public Solution {
  public:
    Fitted(std::shared_ptr<const Problem> problem, std::shared_ptr<const Claim> payoff,
           BackwardFit draft)
        : Solution(std::move(problem), std::move(payoff)),
          shared_(std::move(draft.shared)),
          position_tolerance_(draft.position_tolerance()),
          fitted_(std::move(draft.claim)),
          misfit_(draft.fit.misfit),
          size_(draft.size) {
        const Timeline& timeline = shared_->paths.timeline();
        diagnostics_.method = "Regression";
        diagnostics_.tolerance = kTolerance;
        for (int a = 0; a < timeline.assets; ++a) {
            const auto [low, high] = shared_->design.range(0, a);
            diagnostics_.price_range.emplace_back(timeline.spot[a] * std::exp(low),
                                                  timeline.spot[a] * std::exp(high));
        }
        correct_position(draft.position_noise);
        correct_price();
        finish();
    }

    std::size_t evaluate(const Query& query, const Answer& answer) const override {
        const TrainingPaths& paths = shared_->paths;
        const Timeline& timeline = paths.timeline();
        const int d = timeline.assets;
        std::pair<double, double> range[max_assets];
        for (int a = 0; a < d; ++a) range[a] = shared_->design.range(query.step, a);
        Tile x[max_assets], s[max_assets], exposure[max_assets], own;
        std::optional<StateMix> mix;
        std::size_t outside = 0;
        int evaluated = -1;  // the regime whose value and exposure the tile has
        for (std::size_t i = 0; i < query.count; ++i) {
            const int lane = static_cast<int>(i % kLanes);
            if (lane == 0) {
                for (int a = 0; a < d; ++a)
                    for (std::size_t k = 0; k < kLanes; ++k)
                        s[a][k] = std::clamp(
                            query.spot[std::min(i + k, query.count - 1) * d + a] / timeline.spot[a],
                            1e-100, 1e100);
                elementary_kernels().log(d * kLanes, s->data(), x->data());
                evaluated = -1;
            }
            if (i == 0 || query.state_stride > 0)
                mix.emplace(paths.weights(), query.step, query.state + i * query.state_stride);
            bool inside = true;
            for (int a = 0; a < d; ++a)
                inside = inside && x[a][lane] >= range[a].first && x[a][lane] <= range[a].second;
            outside += !inside;
            const double* spot = query.spot + i * d;
            const std::size_t first = i - lane;
            const Memories memories{query.memory + first * query.memory_stride, query.memory_stride,
                                    query.count - first};
            double shares[max_assets];
            const double value = mix->combine(spot, shares, [&](int r, double* money) {
                if (std::exchange(evaluated, r) != r)
                    own = fitted_.read(query.step, r, {x, s}, memories,
                                       &FittedValue::value_and_exposure, exposure);
                for (int a = 0; a < d; ++a) money[a] = exposure[a][lane];
                paths.hedge_with_tradable(query.step, r, money);
                return own[lane];
            });
            mix->write(spot, value, shares, answer, i);
        }
        return outside;
    }

    bool needs_past(int step) const override {
        return std::any_of(
            fitted_.parts.begin(), fitted_.parts.end(),
            [&](const FittedClaim::Held& held) { return held.part->needs_past(step); });
    }

    bool settle(const Query& query, double* memory, double* paid) const override {
        return fitted_.settle(query.step, query.count, query.spot, memory, paid);
    }

  private:
    std::vector<int> first_regimes() const {
        const std::vector<double>& state = problem().timeline.state;
        std::vector<int> regimes;
        for (int r = 0; r < shared_->paths.weights().states(); ++r)
            if (state.empty() || state[r] > 0) regimes.push_back(r);
        return regimes;
    }

    void warn_if_noisy(const char* what, double std_error, double allowed) {
        if (kConfidence * std_error > allowed)
            diagnostics_.warnings.push_back(
                text(what, " has a standard error of ", roughly(std_error),
                     ", so it may well miss its tolerance of ", roughly(allowed),
                     ": give Regression more than its ", shared_->count, " paths"));
    }

    void correct_position(double later_noise) {
        const double wanted = kPositionTolerance * size_ / kPositionMargin;
        double std_error = 0;
        for (const int r : first_regimes())
            std_error =
                std::max(std_error, settle_first_position(shared_->paths, shared_->design, fitted_,
                                                          r, shared_->count, wanted));
        warn_if_noisy("the money first held in an asset", std::hypot(std_error, later_noise),
                      position_tolerance_);
    }

    /// Moves the values at date 0 by what fresh paths say that they miss.
    void correct_price() {
        const double allowed = kTolerance * size_;
        Shortfalls shortfalls;
        for (int round = 0; round < kMostRounds; ++round) {
            add_shortfalls(shared_->paths, fitted_, shared_->count / 2, shortfalls);
            if (kPriceMargin * SampleMean(shortfalls.price).std_error <= allowed) break;
        }
        const SampleMean shortfall(shortfalls.price);
        for (const int r : first_regimes()) fitted_.corrections[r].constant += shortfall.value;
        diagnostics_.price_std_error = shortfall.std_error;
        diagnostics_.error = kConfidence * shortfall.std_error;
        warn_if_noisy("the price", shortfall.std_error, allowed);
        if (misfit_ >
            kMostMisfit * SampleMean(shortfalls.mean_square).value + square(kRounding * size_))
            diagnostics_.warnings.push_back(
                "the regression fits this payoff poorly: the price holds, and rmse is that of the "
                "positions given, but they may be far from the best; split the payoff into simpler "
                "ones with solve_many, or use Convolution for up to three assets");
    }

    Risk compute_risk() const override {
        std::vector<double> squares;
        for (const Tile& errors : hedging_errors(shared_->paths, fitted_, price(), shared_->count))
            for (const double error : errors) squares.push_back(error * error);
        const SampleMean squared(squares);
        const double measured = std::sqrt(squared.value);
        const double std_error = measured > 0 ? squared.std_error / (2 * measured) : 0;
        if (std_error <= kMostRiskNoise * measured + kRounding * size_)
            return {squared.value, std_error, ""};
        return {
            squared.value, std_error,
            text("rmse rests on a few rare paths, and has a standard error of ", roughly(std_error),
                 " or more: give Regression more than its ", shared_->count, " paths")};
    }

    std::shared_ptr<const Shared> shared_;
    double position_tolerance_;
    FittedClaim fitted_;
    double misfit_, size_;
};

double count_fits(const Problem& problem) {
    return problem.timeline.steps * std::max(problem.dynamics->state_size(), 1);
}

/// The noise of a fit falls with the step's length, so many dates need fewer paths each.
double default_paths(const Problem& problem) {
    constexpr double kUsualPaths = 131072, kUsualFits = 16, kLeastShare = 0.25;
    return kUsualPaths * std::clamp(std::sqrt(kUsualFits / count_fits(problem)), kLeastShare, 1.0);
}

double bytes_needed(const Problem& problem, double paths, double functions) {
    const double d = problem.timeline.assets, curves = 5 * kMostKnots;
    const double per_date = functions / problem.timeline.steps;
    const double per_fit = per_date * (kMostIndices * (3 * d + curves) + d * curves) + 3 * d * d;
    return 8 * (paths * (4 * d + 8) + count_fits(problem) * per_fit);
}

/// A batch of paths has some eight arrays, and a fit's sums run over some hundreds of columns.
ThreadBudget thread_budget(const Problem& problem, double paths, double functions) {
    const double d = problem.timeline.assets, columns = (kMostIndices * 3 + kMostKnots) * (d + 3);
    return {problem.timeline.memory_budget - bytes_needed(problem, paths, functions),
            8 * (8 * d * kBatch + 2 * square(columns))};
}

/// Rounds `paths` up to whole batches of points.
std::shared_ptr<const Shared> share(const std::shared_ptr<const Problem>& problem, double paths,
                                    std::uint64_t seed) {
    constexpr double kWhole = kBatch * kBranches;
    return std::make_shared<Shared>(
        problem, static_cast<std::size_t>(std::ceil(paths / kWhole) * kWhole), seed);
}

}  // namespace
}  // namespace regression

Solutions solve_regression(const std::shared_ptr<const Problem>& problem, const Claims& claims,
                           const Regression& method) {
    using namespace regression;
    seen_regimes(*problem);
    const double paths = method.paths ? *method.paths : default_paths(*problem);
    if (paths < kLeastPaths || paths > kMostPaths)
        fail("paths is ", paths, ": give Regression from ", kLeastPaths, " to ", kMostPaths);
    std::vector<FittedClaim> unfitted;
    double functions = 0;
    for (const auto& claim : claims)
        functions += unfitted.emplace_back(problem->timeline, claim).functions();
    const double budget = problem->timeline.memory_budget;
    require_memory(bytes_needed(*problem, paths, functions), budget, "Regression",
                   "take fewer paths, steps or payoffs");
    const ThreadBudget threads = thread_budget(*problem, paths, functions);
    const auto shared = share(problem, paths, method.seed);
    Solutions solutions;
    for (std::size_t i = 0; i < claims.size(); ++i) {
        BackwardFit draft(shared, unfitted[i]);
        const double more = method.paths ? paths : paths * draft.paths_factor();
        if (more > paths && bytes_needed(*problem, more, functions) <= budget)
            draft = BackwardFit(share(problem, more, method.seed), unfitted[i]);
        solutions.push_back(std::make_shared<Fitted>(problem, claims[i], std::move(draft)));
    }
    return solutions;
}

}  // namespace quadhedge::detail
