// A Bessel function of one order at many points.
#pragma once

#include <array>
#include <map>

#include "numerics/special.hpp"

namespace quadhedge::detail {

/// log_scaled_bessel_k(order, x) by Chebyshev interpolation on each unit interval of ln x, built
/// on first use. A value never depends on which others were asked for.
class BesselTable {
  public:
    explicit BesselTable(double order) : order_(order) {}

    double at_log(double log_x) {
        if (!(std::abs(log_x) < 700)) return log_scaled_bessel_k(order_, std::exp(log_x));
        const double edge = std::floor(log_x), t = 2 * (log_x - edge) - 1;
        const auto [place, fresh] = panels_.try_emplace(static_cast<int>(edge));
        Panel& c = place->second;
        if (fresh) fill(edge, c);
        double next = 0, after = 0;  // Clenshaw's recurrence
        for (int j = kTerms - 1; j > 0; --j) {
            const double current = 2 * t * next + (c[j] - after);
            after = next;
            next = current;
        }
        return t * next - after + c[0] / 2;
    }

  private:
    /// The function is analytic within π/2 of the real ln x, so each term gains a factor of six.
    static constexpr int kTerms = 16;
    using Panel = std::array<double, kTerms>;

    void fill(double edge, Panel& c) const {
        for (int q = 0; q < kTerms; ++q) {
            const double t = std::cos(kPi * (q + 0.5) / kTerms);
            const double value = log_scaled_bessel_k(order_, std::exp(edge + (t + 1) / 2));
            double current = 1, previous = t;
            for (double& coefficient : c) {
                coefficient += 2 * value * current / kTerms;
                const double next = 2 * t * current - previous;
                previous = current;
                current = next;
            }
        }
    }

    double order_;
    std::map<int, Panel> panels_;
};

}  // namespace quadhedge::detail
