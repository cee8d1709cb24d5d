#include "solvers/monte_carlo_grid/weights.hpp"

#include "numerics/checks.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail::grid {
namespace {

void fill(const StepWeights& step, const std::vector<Moments>& next, Weight& weight) {
    Moments total;
    for (std::size_t j = 0; j < next.size(); ++j) {
        const double gamma = step.states[j].next_gamma;
        for (int c = 0; c <= kMostAssets; ++c) total.sums[c] += gamma * next[j].sums[c];
        for (int a = 0; a < kMostAssets; ++a)
            for (int b = 0; b < kMostAssets; ++b)
                total.second[a][b] += gamma * next[j].second[a][b];
    }
    weight.m = step.discounted(total.sums);
    const auto second = [&](int a, int b) {
        if (step.gain[a] == 0 || step.gain[b] == 0) return a == b ? 1.0 : 0.0;
        return step.drift[a] * weight.m[b] + step.gain[a] * (step.gain[b] * total.second[a][b] +
                                                             step.drift[b] * total.sums[1 + a]);
    };
    const Square& b = weight.b = {second(0, 0), second(0, 1), second(1, 1)};
    weight.rho = b.solve(weight.m);
    weight.gamma = total.sums[0] - weight.rho[0] * weight.m[0] - weight.rho[1] * weight.m[1];
    if (!(b.determinant() > 1e-11 * b.first * b.last && weight.gamma > 1e-9 * total.sums[0] &&
          weight.gamma > 1e-250))
        fail(
            "over the draws of MonteCarloGrid some holding has next to no risk, so the hedge is "
            "not defined: raise draws, or use Convolution");
}

}  // namespace

std::vector<StepWeights> step_weights(const Problem& problem, const Transitions& transitions) {
    const Market& market = problem.market;
    const std::size_t states = transitions.moments.size();
    std::vector<StepWeights> steps(market.steps);
    for (int k = market.steps - 1; k >= 0; --k) {
        poll();
        StepWeights& step = steps[k];
        step.states.resize(states);
        for (const int a : problem.tradable) {
            step.drift[a] = std::expm1(market.moves * market.shift(k, a));
            step.gain[a] = std::exp(market.moves * market.shift(k, a));
        }
        if (k + 1 < market.steps && !problem.local) {
            const StepWeights& later = steps[k + 1];
            double largest = 0;
            for (const Weight& weight : later.states) largest = std::max(largest, weight.gamma);
            step.log_scale = later.log_scale + std::log(largest);
            for (std::size_t j = 0; j < states; ++j)
                step.states[j].next_gamma = later.states[j].gamma / largest;
        }
        for (std::size_t i = 0; i < states; ++i) fill(step, transitions.moments[i], step.states[i]);
    }
    return steps;
}

}  // namespace quadhedge::detail::grid
