#include "models/heston_next.hpp"

#include <algorithm>

#include "models/heston.hpp"

namespace quadhedge::detail {
namespace {

/// Of the way to the first power of the price whose moment is infinite.
constexpr double kMostTilt = 0.9;
/// A density under this share of its integral's terms is lost in their rounding.
constexpr double kLeastDensity = 1e-10;
constexpr double kLastTerm = 1e-16, kMeanTolerance = 1e-6;
constexpr int kMostInversionTerms = 1 << 19, kMostHalvings = 6;

/// The return's density at `y` is an integral of exp(exponent(z)) along any line Re z = constant.
struct Inversion {
    /// `law` is the model's for this z.
    Complex exponent(const Tilted& law, Complex z) const {
        return law.a + law.b * v + earnings * z * (z - 1.0) / 2.0 - z * y;
    }
    double height(double power) const { return exponent(model.tilted(power, dt), power).real(); }

    /// The line through the saddle point, on which the terms cancel least.
    double saddle() const {
        const auto allowed = [&](double power) {
            return model.variance().explosion_time(power / kMostTilt) > dt;
        };
        double power = 0, least = height(0);
        for (double step = 1 << 20; step > 0.1; step /= 2)
            for (const double other : {power - step, power + step})
                if (allowed(other) && height(other) < least) least = height(power = other);
        return power;
    }

    /// By the trapezoid rule, which takes returns that are a `period` apart for the same.
    std::optional<double> mean(double power, double period) const {
        const double top = height(power), jumps = model.jumps().cumulant(power).real();
        double density = 0, weighted = 0, size = 0;
        for (int k = 0; k < kMostInversionTerms; ++k) {
            const Complex z(power, 2 * kPi * (k + 0.5) / period);
            const Tilted law = model.tilted(z, dt);
            const Complex log_term = exponent(law, z) - top, term = std::exp(log_term);
            density += term.real();
            weighted += (term * (law.inflow + law.kept * v)).real();
            size += std::abs(term);
            // The jumps' factor may fall and rise again, so it is taken at its largest.
            const double fallen = dt * (jumps - model.jumps().cumulant(z).real());
            if (std::exp(log_term.real() + fallen) > kLastTerm) continue;
            if (density > kLeastDensity * size) return weighted / density;
            break;
        }
        return {};
    }

    const HestonModel& model;
    double dt, v, earnings, y;
};

std::optional<double> inverted_mean(const HestonModel& model, const Timeline& timeline, double y) {
    const Inversion inversion{model, timeline.dt, timeline.state[0], timeline.jump_variance(1), y};
    const GaussianJumps& jumps = model.jumps();
    const double spread = model.expected_variance(inversion.v, timeline.dt) + inversion.earnings;
    const double reach =
        std::abs(y) + std::sqrt(spread) +
        (jumps.intensity > 0) * std::sqrt(square(jumps.size_mean) + jumps.size_variance);
    const double power = inversion.saddle();
    std::optional<double> last;
    for (const double reaches : {8, 19, 47, 113}) {
        const std::optional<double> mean = inversion.mean(power, reaches * reach);
        if (mean && last && std::abs(*mean - *last) < kMeanTolerance * *mean) return mean;
        last = mean;
    }
    return {};
}

}  // namespace

std::optional<double> mean_next_variance(const Dynamics& heston, const Timeline& timeline,
                                         double log_return) {
    const auto& model = dynamic_cast<const HestonModel&>(heston);
    const double y = log_return - timeline.carry(0, 0);
    std::optional<double> far = inverted_mean(model, timeline, y);
    if (far) return far;
    // The density is lost far in a tail, where the mean is nearly a line in the return.
    for (int halvings = 1; halvings <= kMostHalvings; ++halvings) {
        const double times = 1 << halvings;
        if (!(far = inverted_mean(model, timeline, y / times))) continue;
        const double near = inverted_mean(model, timeline, y / times / 2).value_or(*far);
        return *far + 2 * (times - 1) * std::max(*far - near, 0.0);
    }
    return {};
}

}  // namespace quadhedge::detail
