#include "numerics/special.hpp"

#include <algorithm>

namespace quadhedge::detail {

Complex complex_expm1(Complex z) {
    const double grown = std::expm1(z.real());
    const double s = std::sin(z.imag() / 2), c = std::cos(z.imag() / 2);
    return {grown - 2 * s * s * (grown + 1), 2 * s * c * (grown + 1)};
}

Complex complex_log1p(Complex z) {
    const double x = z.real(), y = z.imag();
    const double log_norm =
        x > -0.5 ? std::log1p(x * (2 + x) + y * y) : std::log(square(1 + x) + y * y);
    return {log_norm / 2, std::atan2(y, 1 + x)};
}

double log_gamma(double x) {
    if (x < 100) return std::log(std::tgamma(x));
    const double r = 1 / (x * x);  // Stirling's series
    return (x - 0.5) * std::log(x) - x + kLogTwoPi / 2 + (1 - r / 30 + r * r / 105) / (12 * x);
}

// K_v(x) is half the integral of exp(v t − x cosh t) over the line. The trapezoid rule converges
// geometrically on it, from the peak outwards.
double log_scaled_bessel_k(double order, double x) {
    const double v = std::abs(order), curvature = std::hypot(v, x);
    const double step = std::min(0.25, 0.6 / std::sqrt(curvature));
    double sum = 1;
    for (const double h : {step, -step}) {
        const double growth = std::expm1(h);
        // With g = exp(t) − 1 from the peak, the exponent falls by these three terms.
        const double rise = (curvature + v) / 2, fall = x * x / (4 * rise);
        double g = 0, term = 1;
        for (int i = 1; term > 1e-17 && i < 4000; ++i) {
            g += growth * (1 + g);
            const double ratio = g > -0.5 ? 1 + g : std::exp(i * h);
            sum += term = std::exp(v * i * h - rise * g + fall * g / ratio);
        }
    }
    return v * std::asinh(v / x) - v * v / (curvature + x) + std::log(sum * step / 2);
}

Quadrature gauss_legendre(int points) {
    Quadrature rule{std::vector<double>(points), std::vector<double>(points)};
    for (int i = 0; i < (points + 1) / 2; ++i) {
        double x = std::cos(kPi * (i + 0.75) / (points + 0.5)), slope = 1;
        for (int iteration = 0; iteration < 5; ++iteration) {  // Newton on the Legendre polynomial
            double value = x, previous = 1;
            for (int n = 2; n <= points; ++n) {
                const double next = ((2 * n - 1) * x * value - (n - 1) * previous) / n;
                previous = value;
                value = next;
            }
            slope = points * (x * value - previous) / (x * x - 1);
            x -= value / slope;
        }
        rule.nodes[i] = (1 - x) / 2;
        rule.nodes[points - 1 - i] = (1 + x) / 2;
        rule.weights[i] = rule.weights[points - 1 - i] = 1 / ((1 - x * x) * slope * slope);
    }
    return rule;
}

}  // namespace quadhedge::detail
