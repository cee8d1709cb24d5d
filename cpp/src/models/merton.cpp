#include "models/jumps.hpp"
#include "models/regimes.hpp"
#include "numerics/checks.hpp"

namespace quadhedge {
namespace detail {
namespace {

class MertonLaw final : public Law {
  public:
    MertonLaw(double mu, double sigma, double intensity, double jump_mean, double jump_std)
        : variance_(Diffusion(sigma, {{1.0}}).covariance(0, 0)),
          jumps_(intensity, jump_mean, jump_std) {
        drift_ = require_finite("mu", mu) - noise(1.0).real();
    }

    bool ripples() const override {
        return jumps_.intensity > 0 && jumps_.size_variance < square(jumps_.size_mean);
    }

    Complex cumulant(const Complex* z, double dt) const override {
        return dt * (drift_ * *z + noise(*z));
    }

    std::vector<double> mean(double dt) const override { return {dt * (drift_ + jumps_.mean())}; }

    Matrix covariance(double dt) const override {
        return Matrix::Constant(1, 1, dt * (variance_ + jumps_.variance()));
    }

    void sample(double dt, const double* normals, std::size_t, Stream stream,
                double* y) const override {
        *y = jumps_.sample(dt, drift_ * dt, variance_ * dt, *normals, stream);
    }

    void log_density(double dt, std::size_t count, const double* y, double* out) const override {
        jumps_.log_density(dt, drift_ * dt, variance_ * dt, count, y, out);
    }

  private:
    /// The yearly cumulant function without the drift.
    Complex noise(Complex z) const { return variance_ / 2 * z * z + jumps_.cumulant(z); }

    double variance_;
    GaussianJumps jumps_;
    double drift_ = 0;
};

}  // namespace
}  // namespace detail

Merton::Merton(double mu, double sigma, double intensity, double jump_mean, double jump_std)
    : Model(detail::random_walk(
          std::make_shared<detail::MertonLaw>(mu, sigma, intensity, jump_mean, jump_std))) {}

}  // namespace quadhedge
