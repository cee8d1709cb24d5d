// Special functions and quadrature rules.
#pragma once

#include <cmath>
#include <complex>
#include <limits>
#include <vector>

namespace quadhedge::detail {

using Complex = std::complex<double>;

inline constexpr double kPi = 3.14159265358979323846;
inline constexpr double kLogTwoPi = 1.8378770664093454836;
inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

inline double square(double x) { return x * x; }
inline double normal_cdf(double x) { return 0.5 * std::erfc(-x * 0.70710678118654752440); }
inline double normal_log_density(double x, double variance) {
    return -0.5 * (kLogTwoPi + std::log(variance) + x * x / variance);
}

/// exp(z) − 1 and ln(1 + z), accurate near zero.
Complex complex_expm1(Complex z);
Complex complex_log1p(Complex z);

/// ln Γ(x) for x > 0. Unlike std::lgamma it writes to no global, so threads may share it.
double log_gamma(double x);

/// ln K_order(x) + x, for the modified Bessel function of the second kind and x > 0.
double log_scaled_bessel_k(double order, double x);

struct Quadrature {
    std::vector<double> nodes;
    std::vector<double> weights;
};

/// The Gauss-Legendre rule on [0, 1].
Quadrature gauss_legendre(int points);

}  // namespace quadhedge::detail
