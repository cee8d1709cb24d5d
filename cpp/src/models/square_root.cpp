#include "models/square_root.hpp"

#include <algorithm>

#include "numerics/checks.hpp"

namespace quadhedge::detail {
namespace {

/// A move is drawn in parts no longer than this, nor than this share of 1 / kappa.
constexpr double kLongestPart = 1.0 / 50, kMostReversion = 0.25;
/// Nearer to ±1, the transform hardly decays.
constexpr double kMostCorrelation = 0.999;

double within(const char* name, double value, double low, double high, const char* meaning) {
    if (!(value >= low && value <= high))
        fail(name, " is ", value, ": give ", meaning, ", from ", low, " to ", high);
    return value;
}

}  // namespace

SquareRoot::SquareRoot(double speed, double level, double volatility, double correlation)
    : kappa(within("kappa", speed, 1e-4, 1e3, "the yearly speed at which the variance reverts")),
      theta(within("theta", level, 1e-8, 100, "the long-run yearly variance, such as 0.2 squared")),
      sigma(within("sigma", volatility, 1e-6, 50, "the volatility of the variance")),
      rho(within("rho", correlation, -kMostCorrelation, kMostCorrelation,
                 "the correlation of the price and the variance")) {}

// Riccati's equation b' = σ² b² / 2 − β b + (z² − z) / 2, solved in a form that has no jump of the
// logarithm, and loses no digits as σ vanishes.
Tilted SquareRoot::tilted(Complex z, double years) const {
    const double half = square(sigma) / 2;
    const Complex forcing = z * (z - 1.0), beta = kappa - rho * sigma * z;
    const Complex root = std::sqrt(beta * beta - 2 * half * forcing);
    const Complex limit = std::norm(beta + root) > std::norm(beta - root)
                              ? forcing / (beta + root)
                              : (beta - root) / (2 * half);
    const Complex span = root == 0.0 ? years : -complex_expm1(-root * years) / root;
    const Complex bend = half * limit * span, share = 1.0 / (1.0 + bend);
    return {kappa * theta * (limit * years - complex_log1p(bend) / half),
            forcing * span * share / 2.0, half * span * share, kappa * theta * span * share,
            std::exp(-root * years) * share * share};
}

double SquareRoot::explosion_time(double power) const {
    const double forcing = power * (power - 1), beta = kappa - rho * sigma * power;
    const double discriminant = square(beta) - square(sigma) * forcing;
    if (forcing <= 0 || (discriminant >= 0 && beta >= 0)) return kInfinity;
    const double root = std::sqrt(std::abs(discriminant));
    if (root == 0) return -2 / beta;
    return 2 * (discriminant > 0 ? std::atanh(-root / beta) : kPi - std::atan2(root, beta)) / root;
}

// Given both ends and the Poisson count, the integral's Laplace transform is explicit (Glasserman
// and Kim). Its moments are derivatives of √y coth √y and of ln(sinh √y / √y), at y = (κ dt / 2)².
SquareRootSampler::SquareRootSampler(const SquareRoot& process, double years)
    : process_(process),
      parts_(static_cast<int>(
          std::ceil(years * std::max(1 / kLongestPart, process.kappa / kMostReversion)))),
      dt_(years / parts_),
      scale_(square(process.sigma) / 2 * process.memory(dt_)),
      count_rate_(std::exp(-process.kappa * dt_) / scale_) {
    const double y = square(process.kappa * dt_ / 2), unit = square(process.sigma * dt_) / 2;
    mean_ = {dt_ * (1.0 / 3 - y * (2.0 / 45 - y * (2.0 / 315 - y * 4 / 4725))),
             unit * (1.0 / 6 - y * (1.0 / 90 - y * (1.0 / 945 - y / 9450)))};
    variance_ = {dt_ * unit * (2.0 / 45 - y * 4 / 315), square(unit) * (1.0 / 90 - y * 2 / 945)};
}

std::pair<double, double> SquareRootSampler::advance(double& v, Stream& stream) const {
    const auto& [kappa, theta, sigma, rho] = process_;
    const double first = v;
    double integral = 0;
    for (int part = 0; part < parts_; ++part) {
        const double count = stream.poisson(count_rate_ * v);
        const double next = scale_ * stream.gamma(process_.shape() + count);
        const double ends = v + next, shape = process_.shape() + 2 * count;
        const double mean = ends * mean_.ends + shape * mean_.shape;
        const double variance = ends * variance_.ends + shape * variance_.shape;
        integral += stream.inverse_gaussian(mean, mean * mean * mean / variance);
        v = next;
    }
    const double shocks = (v - first + kappa * (integral - theta * dt_ * parts_)) / sigma;
    return {rho * shocks - integral / 2, (1 - square(rho)) * integral};
}

}  // namespace quadhedge::detail
