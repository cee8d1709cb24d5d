#include "kernels/product.hpp"
#include "models/regimes.hpp"

namespace quadhedge {
namespace detail {
namespace {

class GaussianLaw final : public Law {
  public:
    GaussianLaw(const Values& mu, const Values& sigma, const Rows& corr)
        : diffusion_(sigma, corr), drift_(per_asset("mu", mu, sigma.size())) {
        for (int i = 0; i < assets(); ++i) drift_[i] -= square(sigma[i]) / 2;
        padded_factor_.setZero(whole_lanes(assets()), assets());
        padded_factor_.topRows(assets()) = diffusion_.factor;
    }

    int assets() const override { return diffusion_.assets(); }
    bool gaussian() const override { return true; }

    Complex cumulant(const Complex* z, double dt) const override {
        Complex sum = diffusion_.quadratic(z) / 2.0;
        for (int i = 0; i < assets(); ++i) sum += drift_[i] * z[i];
        return dt * sum;
    }

    std::vector<double> mean(double dt) const override {
        std::vector<double> result = drift_;
        for (double& x : result) x *= dt;
        return result;
    }

    Matrix covariance(double dt) const override { return dt * diffusion_.covariance; }

    void sample(double dt, const double* normals, std::size_t stride, Stream,
                double* y) const override {
        for (int i = 0; i < assets(); ++i)
            y[i] = drift_[i] * dt + std::sqrt(dt) * diffusion_.colour(i, normals, stride);
    }

    void sample_all(double dt, const Draws& draws, double* y) const override {
        const int d = assets();
        const double root = std::sqrt(dt);
        if (d == 1) return draws.normals(drift_[0] * dt, root * diffusion_.factor(0, 0), y);
        thread_local std::vector<double> drawn;
        draws.normals(d, drawn);
        const double* normals = drawn.data();
        if (d == 2) {
            const Matrix& l = diffusion_.factor;
            const double* second = normals + draws.padded();
            for (std::size_t i = 0; i < draws.count; ++i) {
                y[2 * i] = drift_[0] * dt + root * (l(0, 0) * normals[i]);
                y[2 * i + 1] = drift_[1] * dt + root * (l(1, 0) * normals[i] + l(1, 1) * second[i]);
            }
            return;
        }
        // Diffusion::colour, for all the paths at once.
        thread_local std::vector<double> coloured;
        const std::size_t paths = draws.padded(), depth = d;
        coloured.resize(padded_factor_.rows() * paths);
        product_kernels().multiply(padded_factor_.rows(), depth, paths,
                                   {padded_factor_.data(), depth, 1}, normals, coloured.data(),
                                   paths, false);
        for (int a = 0; a < d; ++a) {
            const double centre = drift_[a] * dt, *run = &coloured[a * paths];
            for (std::size_t i = 0; i < draws.count; ++i) y[i * d + a] = centre + root * run[i];
        }
    }

    void log_density(double dt, std::size_t count, const double* y, double* out) const override {
        const int d = assets();
        const double constant = -(d * (kLogTwoPi + std::log(dt)) + diffusion_.log_determinant) / 2;
        double x[max_assets];
        for (std::size_t row = 0; row < count; ++row) {
            for (int i = 0; i < d; ++i) x[i] = y[row * d + i] - drift_[i] * dt;
            out[row] = constant - diffusion_.whiten(x, x) / (2 * dt);
        }
    }

  private:
    Diffusion diffusion_;
    Matrix padded_factor_;       // with rows of zeros, for the product kernel
    std::vector<double> drift_;  // of the log price, a year
};

}  // namespace
}  // namespace detail

BlackScholes::BlackScholes(const Values& mu, const Values& sigma, double corr)
    : BlackScholes(mu, sigma, detail::uniform_correlation(sigma.size(), corr)) {}

BlackScholes::BlackScholes(const Values& mu, const Values& sigma, const Rows& corr)
    : Model(detail::random_walk(std::make_shared<detail::GaussianLaw>(mu, sigma, corr))) {}

}  // namespace quadhedge
