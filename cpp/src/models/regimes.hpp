// Regime-switching random walks (the paper's section 2.4.1). A random walk is the case of one law.
#pragma once

#include "models/dynamics.hpp"

namespace quadhedge::detail {

class Regimes final : public Dynamics {
  public:
    using Laws = std::vector<std::shared_ptr<const Law>>;
    Regimes(Matrix transition, Laws laws, double period, StateKind kind);

    int count() const { return transition_.rows; }
    const Matrix& transition() const { return transition_; }
    const Laws& laws() const { return laws_; }
    /// A law of the regime that the transition keeps; where there are several, the one that a
    /// uniform start leads to.
    std::vector<double> stationary() const;

    int assets() const override { return laws_[0]->assets(); }
    double period() const override { return period_; }
    Texture texture() const override;
    std::pair<double, double> support(int asset, int moves) const override;
    StateKind state_kind() const override { return kind_; }
    int state_size() const override { return kind_ == StateKind::none ? 0 : count(); }
    std::vector<double> default_state() const override;
    void check_state(const double* state) const override;
    void start(const Draws& draws, const double* state, double* truth) const override;
    void advance(const Draws& draws, double dt, double* truth, double* returns) const override;
    void observe(std::size_t paths, const double* returns, double* states) const override;
    void filter(std::size_t moves, double dt, const double* returns, double* states,
                double* log_densities) const override;

  private:
    /// [regime][row]: the log-density of each row of returns.
    std::vector<double> evidence(std::size_t rows, double dt, const double* returns) const;
    /// One turn of the forward filter. Returns the log-density of `y` given the past.
    double update(const double* before, const double* y, const double* log_densities,
                  std::size_t stride, double* after) const;

    Matrix transition_;
    Matrix cumulative_;
    Laws laws_;
    double period_;
    StateKind kind_;
    bool has_atoms_;
};

std::shared_ptr<const Dynamics> random_walk(std::shared_ptr<const Law> law);

}  // namespace quadhedge::detail
