// Heston's variance v, and the log price X that it drives, here with no drift and no jumps.
#pragma once

#include "numerics/random.hpp"
#include "numerics/special.hpp"

namespace quadhedge::detail {

/// What the weight exp(z X) makes of the paths from a variance v over some time. Their total weight
/// is exp(a + b v). The last variance is `scale` times a gamma variate whose shape is
/// SquareRoot::shape() plus a Poisson count of the mean `kept` v / `scale`. So its mean is
/// `inflow` + `kept` v.
struct Tilted {
    Complex a, b, scale, inflow, kept;
};

struct SquareRoot {
    /// Checks them.
    SquareRoot(double speed, double level, double volatility, double correlation);

    /// Feller's ratio. Below 1 the variance reaches zero.
    double shape() const { return 2 * kappa * theta / square(sigma); }
    /// For a real part of z whose moment exists.
    Tilted tilted(Complex z, double years) const;
    /// The time from which E[exp(power × X)] is infinite.
    double explosion_time(double power) const;

    /// The time that a variance above theta takes effect for: the integral of exp(−kappa t).
    double memory(double years) const { return -std::expm1(-kappa * years) / kappa; }
    double mean(double v, double years) const { return v + (theta - v) * kappa * memory(years); }
    double mean_integral(double v, double years) const {
        return theta * years + (v - theta) * memory(years);
    }

    double kappa, theta, sigma, rho;
};

/// Draws the variance exactly, and its integral from the mean and the variance that it then has.
class SquareRootSampler {
  public:
    SquareRootSampler(const SquareRoot& process, double years);

    /// Moves `v` on. Given its path, X is Gaussian: returns that mean and variance.
    std::pair<double, double> advance(double& v, Stream& stream) const;

  private:
    /// The part of a moment of the integral that is due to the two ends, and to the gamma's shape.
    struct Shares {
        double ends, shape;
    };

    SquareRoot process_;
    int parts_;
    double dt_, scale_, count_rate_;
    Shares mean_, variance_;
};

}  // namespace quadhedge::detail
