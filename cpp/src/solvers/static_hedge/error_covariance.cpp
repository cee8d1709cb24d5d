#include "solvers/static_hedge/error_covariance.hpp"

#include <algorithm>

#include "numerics/checks.hpp"
#include "simulation/account.hpp"
#include "solvers/convolution/covariance.hpp"
#include "solvers/dispatch.hpp"

namespace quadhedge::detail {
namespace {

constexpr std::uint64_t kSeed = 20120102;
/// The positions taken, over all claims, paths and dates: a few seconds' work. A quantity's error
/// falls with the square root of the paths, but the risk that it adds falls with their number.
constexpr std::size_t kPositions = 1 << 25;
constexpr std::size_t kLeastPaths = 1 << 13, kMostPaths = 1 << 17;
/// A variance that rests on one path is all noise, and on n paths this share of it over n².
constexpr double kRareNoise = 1;
/// Of the spot. Smaller errors than this are those of the positions' own numerics.
constexpr double kLeastError = 1e-7;
/// The most claims whose covariance is taken pair by pair: without a state, and with one.
constexpr std::size_t kMostPaired = 32, kMostPairedWithState = 10;
/// About the error of a variance that is found in that way, as a share of it.
constexpr double kPairedNoise = 1e-5;
/// Of the spot. A smaller computed rmse has no digits.
constexpr double kLeastPairedRmse = 1e-5;

/// From the risk of each claim, and of the difference of each two at equal risks. That is small
/// where they are alike, so its relative tolerance keeps the digits that tell them apart.
ErrorCovariance paired(const std::shared_ptr<const Problem>& problem, const Claims& claims,
                       const Method& method) {
    const std::size_t count = claims.size();
    ErrorCovariance result{Matrix::Zero(count, count), {}, {}};
    const auto mean_square = [&](const Solution& solution) {
        if (!solution.risk().warning.empty())
            result.warning =
                "the covariance may miss its tolerance, as an rmse does under this model: the "
                "quantities are near the best, and the hedge's own rmse holds";
        return std::max(solution.risk().mean_square, 0.0);
    };
    std::vector<double> rmse;
    std::vector<std::size_t> risky;
    for (const auto& solution : solve_claims(problem, claims, method)) {
        const std::size_t i = rmse.size();
        rmse.push_back(std::sqrt(result.matrix(i, i) = mean_square(*solution)));
        const double least = kLeastPairedRmse * problem->timeline.spot[0];
        result.noise.push_back(kPairedNoise * square(rmse[i]) + square(least));
        if (rmse[i] > least) risky.push_back(i);
    }
    for (const std::size_t i : risky) {
        Claims differences;
        for (std::size_t n = 0; risky[n] < i; ++n)
            differences.push_back(
                sum_claim({{1 / rmse[i], claims[i]}, {-1 / rmse[risky[n]], claims[risky[n]]}}));
        auto j = risky.begin();
        for (const auto& solution : solve_claims(problem, differences, method)) {
            result.matrix(i, *j) = result.matrix(*j, i) =
                rmse[i] * rmse[*j] * (1 - mean_square(*solution) / 2);
            ++j;
        }
    }
    return result;
}

ErrorCovariance simulated(const std::shared_ptr<const Problem>& problem, const Claims& claims,
                          const Method& method) {
    const Timeline& timeline = problem->timeline;
    const std::size_t count = claims.size();
    const std::size_t paths = std::clamp(
        kPositions / (count * timeline.steps) / kBlockPaths * kBlockPaths, kLeastPaths, kMostPaths);
    Source source{timeline, paths, problem->dynamics, kSeed};
    require_memory(sizeof(double) *
                       static_cast<double>(paths * (2 * count + source.dates() * timeline.assets) +
                                           count * count),
                   timeline.memory_budget, "the covariance", "give fewer instruments or steps");
    // Paths are drawn once, unless the hedge sees their regimes, which prices do not show.
    const bool seen = problem->dynamics->needs_truth();
    std::vector<double> prices(seen ? 0 : paths * source.dates() * timeline.assets);
    if (!seen) {
        std::vector<double> states(paths * source.dates() * measure(source).state_size);
        draw_paths(source, prices.data(), states.data());
        source.dynamics = nullptr, source.prices = prices.data();
    }
    Matrix errors(count, paths);
    ErrorCovariance result{{}, {}, {}, paths};
    Solutions solutions = solve_claims(problem, claims, method);
    for (std::size_t c = 0; c < count; ++c) {
        const auto solution =
            std::move(solutions[c]);  // frees its tables once no later claim shares them
        const auto rule = solution_rule(solution);
        rule->prepare();
        run_accounts({*solution, source, {rule}, {solution->price()}, 0, seen, true},
                     errors.row(c).data());
        const double squares = errors.row(c).squaredNorm(),
                     fourths = errors.row(c).array().square().square().sum();
        const double rarity = squares > 0 ? fourths / square(squares) : 0;
        result.noise.push_back(kRareNoise * square(rarity) * squares / static_cast<double>(paths) +
                               square(kLeastError * solution->price()));
    }
    result.matrix = product(errors, errors.transpose());
    result.matrix /= static_cast<double>(paths);
    return result;
}

}  // namespace

ErrorCovariance error_covariance(const Problem& problem, const Claims& claims,
                                 const Method& method) {
    require_memory(sizeof(double) * square(static_cast<double>(claims.size())),
                   problem.timeline.memory_budget,
                   text("the covariance of ", claims.size() - 1, " instruments"), "give fewer");
    const auto free = std::make_shared<Problem>(problem);
    free->cost = 0;
    free->capital.reset();
    bool computed = problem.timeline.assets == 1 &&
                    !std::holds_alternative<MonteCarloGrid>(method) &&
                    !std::holds_alternative<Regression>(method);
    bool pays = false;
    for (const auto& claim : claims) {
        claim->check_assets(problem.timeline.assets);
        const Schedule schedule(claim, problem.timeline.steps);
        computed = computed && schedule.contracts.empty();
        pays = pays || (computed && problem.timeline.cash(0, schedule.payments.back().date) > 0);
    }
    const std::size_t most = problem.timeline.state.empty() ? kMostPaired : kMostPairedWithState;
    if (!computed || (pays && claims.size() > most)) return simulated(free, claims, method);
    if (pays) return paired(free, claims, method);
    const auto* chosen = std::get_if<Convolution>(&method);
    // A solve checks the method's settings, and this one has nothing else to do.
    if (chosen && chosen->tolerance) solve_claims(free, {polyline_claim({})}, method);
    return convolution_covariance(free, claims, chosen ? *chosen : Convolution{});
}

}  // namespace quadhedge::detail
