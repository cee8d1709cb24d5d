#include "strategies/strategies.hpp"

#include "solvers/dispatch.hpp"

namespace quadhedge::detail {
namespace {

/// Half a central difference, in deviations: a call's delta is then off by 1e-6 at most.
constexpr double kBump = 0.004;

}  // namespace

std::shared_ptr<const Solution> solve_again(const std::shared_ptr<const Claim>& claim,
                                            const Model& model, const Setup& setup) {
    return solve_claims(std::make_shared<Problem>(model, setup), {claim}, {})[0];
}

std::size_t value_slopes(const Solution& solution, const Query& at, const double* deviation,
                         double* slopes) {
    const std::size_t d = solution.problem().timeline.assets, size = at.count * d;
    std::vector<double> spot(at.spot, at.spot + size), log_spot(at.log_spot, at.log_spot + size);
    std::vector<double> above(at.count), below(at.count);
    Query moved = at;
    moved.spot = spot.data();
    moved.log_spot = log_spot.data();
    std::size_t outside = 0;
    for (std::size_t j = 0; j < d; ++j) {
        const auto displace = [&](double share) {
            const double log_factor = std::log1p(share);
            for (std::size_t i = j; i < size; i += d) {
                spot[i] = at.spot[i] * (1 + share);
                log_spot[i] = at.log_spot[i] + log_factor;
            }
        };
        const double bump = kBump * std::min(deviation[j], 1.0);
        displace(bump);
        outside = std::max(outside, solution.values(moved, above.data()));
        displace(-bump);
        outside = std::max(outside, solution.values(moved, below.data()));
        displace(0);
        for (std::size_t i = 0; i < at.count; ++i)
            slopes[i * d + j] = (above[i] - below[i]) / (2 * bump * at.spot[i * d + j]);
    }
    return outside;
}

}  // namespace quadhedge::detail
