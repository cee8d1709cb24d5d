// A discrete law: given rows of log-returns, with their probabilities.
#pragma once

#include "models/law.hpp"

namespace quadhedge::detail {

class EmpiricalLaw final : public Law {
  public:
    EmpiricalLaw(int assets, const std::vector<double>& log_returns,
                 const std::vector<double>& weights, double period);

    /// The distinct rows that have a probability, in ascending order.
    const Matrix& atoms() const { return atoms_; }
    const std::vector<double>& probabilities() const { return probabilities_; }

    int assets() const override { return atoms_.columns; }
    double period() const override { return period_; }
    Texture texture() const override { return Texture::atomic; }
    Complex cumulant(const Complex* z, double dt) const override;
    void transform(const Lanes& z, double dt, Lanes& t, Lanes& d) const override;
    std::vector<double> mean(double) const override { return mean_; }
    Matrix covariance(double) const override { return covariance_; }
    std::pair<double, double> support(int asset) const override { return support_[asset]; }
    void sample(double dt, const double* normals, std::size_t stride, Stream stream,
                double* y) const override;
    void log_density(double dt, std::size_t count, const double* y, double* out) const override;
    double mass(const double* y) const override;

  private:
    void collect(int assets, const std::vector<double>& log_returns,
                 const std::vector<double>& weights);
    void describe();

    Matrix atoms_, covariance_;
    std::vector<double> probabilities_, cumulative_, mean_;
    std::vector<double> outcome_weights_;  // for one asset, as in Outcomes
    std::vector<std::pair<double, double>> support_;
    double period_;
};

}  // namespace quadhedge::detail
