// Heston's model, which with jumps is Bates's.
#pragma once

#include "models/dynamics.hpp"
#include "models/jumps.hpp"
#include "models/square_root.hpp"

namespace quadhedge::detail {

class HestonModel final : public Dynamics {
  public:
    HestonModel(std::optional<double> mu, const SquareRoot& variance, const GaussianJumps& jumps);

    const SquareRoot& variance() const { return variance_; }
    const GaussianJumps& jumps() const { return jumps_; }
    /// That of the variance, for the whole return: ln E[exp(z × return) | v] is a + b v.
    Tilted tilted(Complex z, double years) const;
    /// What the return's variance is expected to add up to, from the variance v.
    double expected_variance(double v, double years) const {
        return variance_.mean_integral(v, years) + years * jumps_.variance();
    }

    int assets() const override { return 1; }
    double period() const override { return 0; }
    Regularity regularity() const override { return Regularity::smooth; }
    bool in_excess() const override { return driftless_; }
    /// Near a variance of zero, one move's density has a sharp peak.
    double tolerance() const override { return kSingularTolerance; }

    int state_size() const override { return 1; }
    std::vector<double> default_state() const override { return {variance_.theta}; }
    void check_state(const double* state) const override;
    StateGrid state_grid(std::optional<std::pair<double, double>> covered) const override;
    Matrix usual_covariance(const Timeline& timeline, bool needed) const override;
    VarianceForecast variance_forecast(const Timeline& timeline) const override;

    void start(const Draws& draws, const double* state, double* truth) const override;
    void advance(const Draws& draws, double dt, double* truth, double* returns) const override;
    void reveal(std::size_t paths, const double* truth, double* states) const override;
    bool needs_truth() const override { return true; }
    bool shows_truth() const override { return true; }
    bool shares_states(const Dynamics& source) const override;

    void observe(std::size_t paths, double dt, const double* returns,
                 double* states) const override;
    /// The log-densities take the variance's integral at its mean.
    void filter(std::size_t moves, double dt, const double* returns, double* states,
                double* log_densities) const override;

  private:
    /// Moves the estimate `v` on by the return `y`, and gives that return's log-density.
    double estimate(double dt, double y, double& v) const;

    SquareRoot variance_;
    GaussianJumps jumps_;
    bool driftless_;
    double drift_;  // yearly, of the log price, beside the jumps and less half the variance
};

}  // namespace quadhedge::detail
