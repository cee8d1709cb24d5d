#include "models/jumps.hpp"

#include <algorithm>

#include "numerics/checks.hpp"

namespace quadhedge::detail {

GaussianJumps::GaussianJumps(double per_year, double jump_mean, double jump_std)
    : intensity(require_non_negative("intensity", per_year)),
      size_mean(require_finite("jump_mean", jump_mean)),
      size_variance(square(require_non_negative("jump_std", jump_std))) {
    if (intensity > 1e6) fail("intensity is ", intensity, ": give at most 1e6 jumps a year");
    if (std::abs(jump_mean) > 10 || jump_std > 10)
        fail("jump_mean is ", jump_mean, " and jump_std is ", jump_std,
             ": give jumps of the log price in decimals, below 10 in size");
}

void GaussianJumps::log_density(double dt, double centre, double spread, std::size_t count,
                                const double* y, double* out) const {
    const double expected = intensity * dt, reach = 9 * std::sqrt(expected) + 12;
    const double first = std::max(0.0, std::floor(expected - reach));
    const double last = expected > 0 ? expected + reach : 0;
    // A running log-sum-exp over the number of jumps: out holds the largest term so far.
    std::vector<double> sum(count, 0.0);
    std::fill_n(out, count, -kInfinity);
    for (double n = first; n <= last; ++n) {
        const double width = spread + n * size_variance;
        const double middle = centre + n * size_mean;
        const double weight = (n > 0 ? n * std::log(expected) : 0) - expected - log_gamma(n + 1) +
                              normal_log_density(0, width);
        for (std::size_t i = 0; i < count; ++i) {
            const double term = weight - square(y[i] - middle) / (2 * width);
            if (term > out[i]) {
                sum[i] = sum[i] * std::exp(out[i] - term) + 1;
                out[i] = term;
            } else if (term > out[i] - 40) {
                sum[i] += std::exp(term - out[i]);
            }
        }
    }
    for (std::size_t i = 0; i < count; ++i) out[i] += std::log(sum[i]);
}

}  // namespace quadhedge::detail
