// Merton's jumps: they arrive at a constant rate, and are Gaussian in the log price.
#pragma once

#include "numerics/random.hpp"
#include "numerics/special.hpp"

namespace quadhedge::detail {

/// `dt` is in years. The members without it are yearly, and are those of the sum of the jumps.
struct GaussianJumps {
    GaussianJumps(double per_year, double jump_mean, double jump_std);

    /// ln E[exp(z × sum)]
    Complex cumulant(Complex z) const {
        return intensity > 0 ? intensity * complex_expm1(z * (size_mean + size_variance / 2 * z))
                             : 0;
    }
    double mean() const { return intensity * size_mean; }
    double variance() const { return intensity * (square(size_mean) + size_variance); }

    // These two are of the sum plus a Gaussian of this `centre` and `spread`, a variance.
    double sample(double dt, double centre, double spread, double normal, Stream& stream) const {
        const double count = stream.poisson(intensity * dt);
        return centre + count * size_mean + std::sqrt(spread + count * size_variance) * normal;
    }
    void log_density(double dt, double centre, double spread, std::size_t count, const double* y,
                     double* out) const;

    double intensity, size_mean, size_variance;
};

}  // namespace quadhedge::detail
