#include "solvers/costs/step_law.hpp"

#include <numeric>

#include "kernels/elementary.hpp"
#include "models/earnings.hpp"
#include "numerics/checks.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail {
namespace {

/// Draws over all the states, and the fewest for one. Rare jumps need many; each takes 20 ns.
constexpr std::size_t kDraws = 1 << 16, kLeastDraws = 1 << 13;
/// Cells on each side of the mean. A return of t mean absolute deviations falls in the cell
/// kCells × t / (|t| + kCellGrowth), so cells widen in the tails. A solve's time grows with kCells.
constexpr int kCells = 20;
constexpr double kCellGrowth = 3;
/// The lowest return to which an outcome is stretched, so that its price stays above zero.
constexpr double kDeepestFall = 0.9;
/// Below this, the variance of the draws is their rounding.
constexpr double kLeastVariance = 1e-20;
/// Any seed would do. All the states share it, so that their noise is alike.
constexpr std::uint64_t kLawSeed = 0x62616e64;

/// The growth of the asset over one step, and the states [draw][state] that the hedger then has.
struct StepDraws {
    StepDraws(const Problem& problem, const std::vector<double>& from, double jump,
              std::size_t count)
        : growth(count), states(count * from.size()) {
        const Dynamics& dynamics = *problem.dynamics;
        const bool filtered = dynamics.hides_truth();
        std::vector<double> truth(count), returns(count);
        for (std::size_t i = 0; filtered && i < count; ++i)
            std::copy(from.begin(), from.end(), &states[i * from.size()]);
        Draws draws{kLawSeed, 0, count, 0};
        dynamics.start(draws, from.data(), truth.data());
        for (int move = 0; move < problem.timeline.moves; ++move, ++draws.move) {
            poll();
            dynamics.advance(draws, problem.timeline.dt, truth.data(), returns.data());
            if (filtered)
                dynamics.observe(count, problem.timeline.dt, returns.data(), states.data());
            for (std::size_t i = 0; i < count; ++i) growth[i] += returns[i];
        }
        if (jump > 0) add_jumps(draws, jump, growth.data());
        if (!filtered && !from.empty()) dynamics.reveal(count, truth.data(), states.data());
        elementary_kernels().exp(count, growth.data(), growth.data());
    }

    std::vector<double> growth, states;
};

StepLaw step_law(const Problem& problem, const StateGrid& grid, int node, double jump,
                 std::size_t count) {
    const StepDraws draws(problem, grid.node(node), jump, count);
    const std::size_t size = grid.node(node).size();
    const double share = 1.0 / static_cast<double>(count);
    const double mean = share * std::accumulate(draws.growth.begin(), draws.growth.end(), 0.0);
    double deviation = 0, variance = 0;
    for (const double growth : draws.growth) {
        deviation += share * std::abs(growth - mean);
        variance += share * square(growth / mean - 1);
    }
    if (!(variance > kLeastVariance && std::isfinite(variance)))
        fail("cost cannot be planned for, since the model's simulated returns ",
             variance <= kLeastVariance ? "hardly ever vary" : "overflow",
             ": check its volatility, or solve without cost");

    // A cell's sums: the count, the growth and the state. The next state has cells too, unless
    // the return decides it, as it does a variance or a belief after one move.
    const bool apart = problem.dynamics->needs_truth() || problem.timeline.moves > 1 || jump > 0;
    const std::size_t width = 2 + size;
    std::vector<double> sums((2 * kCells + 1) * width * (apart ? grid.size() : 1));
    StateStencil mix;
    for (std::size_t i = 0; i < count; ++i) {
        const double* state = draws.states.data() + i * size;
        const double gap = draws.growth[i] - mean;
        const double place = gap / (std::abs(gap) + kCellGrowth * deviation + 1e-300);
        int cell = static_cast<int>(kCells * (place + 1) + 0.5);
        if (apart) grid.locate(state, mix), cell += (2 * kCells + 1) * mix.nearest();
        double* sum = &sums[cell * width];
        sum[0] += 1, sum[1] += draws.growth[i];
        for (std::size_t j = 0; j < size; ++j) sum[2 + j] += state[j];
    }

    StepLaw law;
    law.drift = std::log(mean);
    law.usual_variance = kPi / 2 * square(deviation / mean);
    for (const double* sum = sums.data(); sum < sums.data() + sums.size(); sum += width) {
        if (sum[0] == 0) continue;
        StepOutcome& outcome = law.outcomes.emplace_back();
        outcome.probability = share * sum[0];
        outcome.gain = sum[1] / (sum[0] * mean) - 1;
        for (std::size_t j = 0; j < size; ++j) outcome.state.push_back(sum[2 + j] / sum[0]);
        grid.locate(outcome.state.data(), outcome.mix);
        law.variance += outcome.probability * square(outcome.gain);
    }
    // The cells' means lack the variance within the cells.
    double stretch = std::sqrt(variance / law.variance);
    for (const StepOutcome& outcome : law.outcomes)
        if (stretch * outcome.gain < -kDeepestFall) stretch = 1;
    for (StepOutcome& outcome : law.outcomes) {
        outcome.gain *= stretch;
        outcome.log_gain = std::log1p(outcome.gain);
    }
    law.variance *= square(stretch);
    return law;
}

std::vector<StepLaw> step_laws(const Problem& problem, const StateGrid& states, double jump) {
    const std::size_t count = std::max(kDraws / states.size(), kLeastDraws);
    const double seconds =
        2e-8 * static_cast<double>(count) * states.size() * problem.timeline.moves;
    std::vector<StepLaw> laws(states.size());
    parallel_for(laws.size(), seconds, [&](std::size_t node) {
        laws[node] = step_law(problem, states, static_cast<int>(node), jump, count);
    });
    return laws;
}

}  // namespace

std::vector<double> add_step(const std::vector<StepLaw>& laws, double StepLaw::* own,
                             const std::vector<double>& later) {
    std::vector<double> sums;
    for (const StepLaw& law : laws) {
        double sum = law.*own;
        for (const StepOutcome& o : law.outcomes) sum += o.probability * o.mix.mean(later);
        sums.push_back(sum);
    }
    return sums;
}

StepLaws::StepLaws(const Problem& problem, const StateGrid& states)
    : usual_(step_laws(problem, states, 0)) {
    for (const auto& [date, deviation] : problem.timeline.earnings)
        with_jump_[date] = step_laws(problem, states, square(deviation));
}

}  // namespace quadhedge::detail
