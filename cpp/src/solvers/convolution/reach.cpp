#include "solvers/convolution/reach.hpp"

#include <algorithm>

#include "numerics/threads.hpp"

namespace quadhedge::detail {
namespace {

constexpr double kRatio = 1.4142135623730951;
constexpr double kLeastExponent = 1e-3;
/// The smallest chance that anyone asks about.
constexpr double kRarest = 1e-9;

void raise(double& peak, double size) {
    if (!(size <= peak)) peak = std::isnan(size) ? kInfinity : size;
}

}  // namespace

Reach::Reach(const Chain& chain, const Weights& weights, const Market& market, int sign,
             double spread) {
    Block block(chain, market);
    const auto [first, last] = chain.core();
    for (double theta = 12 / std::min(spread, 6.0); theta > kLeastExponent;) {
        if (-std::log(kRarest) / theta > distance(kRarest)) break;
        Lanes z{};
        double exponents[kLanes], peak[kLanes];
        for (int lane = 0; lane < kLanes; ++lane, theta /= kRatio) {
            exponents[lane] = theta;
            z.re[lane] = sign > 0 ? 1 + theta : -theta;
            peak[lane] = 1;
        }
        for (const bool hedged : {false, true}) {
            block.start(z);
            for (int k = market.steps; k-- > 0;) {
                if (k % 16 == 15) poll();
                block.step(hedged ? weights.hedged(k) : weights.plain(k));
                for (int i = first; i < last; ++i) {
                    const double by_gamma = hedged ? 1 / weights.gamma(k)[i] : 1;
                    const double by_b = hedged ? 0.1 / weights.second_moment(k)[i] : 0;
                    for (int lane = 0; lane < kLanes; ++lane)
                        raise(peak[lane], std::abs(block.value()[i].re[lane]) * by_gamma +
                                              std::abs(block.slope()[i].re[lane]) * by_b /
                                                  (1 + exponents[lane]));
                }
            }
        }
        for (int lane = 0; lane < kLanes; ++lane)
            moments_.emplace_back(exponents[lane], std::log(peak[lane]));
    }
}

double Reach::distance(double chance) const {
    double least = kInfinity;
    for (const auto& [theta, moment] : moments_)
        least = std::min(least, (moment - std::log(chance)) / theta);
    return least;
}

double Reach::log_chance(double distance) const {
    double least = 0;
    for (const auto& [theta, moment] : moments_) least = std::min(least, moment - theta * distance);
    return least;
}

}  // namespace quadhedge::detail
