// GARCH types (the paper's section 2.3.2): a return π1(h, e) and a next state π2(h, e).
#pragma once

#include "models/dynamics.hpp"
#include "models/innovations.hpp"

namespace quadhedge::detail {

/// What the score of a likelihood needs of one move.
struct GarchSlopes {
    /// The partial derivatives of the next variance. The skew is the model's fourth parameter.
    struct Update {
        double omega, alpha, beta, skew, h, e;
    } next;
    /// Those of the innovation behind a given return. The location is the premium or the mean.
    double e_by_location, e_by_h;
};

class VarianceRecursion {
  public:
    explicit VarianceRecursion(const GarchOptions& options);
    virtual ~VarianceRecursion() = default;

    const Innovations& innovations() const { return innovations_; }
    double max_variance() const { return max_variance_; }
    /// The highest state: max_variance() itself wherever h is the variance.
    double cap() const { return cap_; }

    /// Each takes `count` pairs. An output may be one of the inputs.
    virtual void log_return(std::size_t count, const double* h, const double* e,
                            double* y) const = 0;
    /// The inverse of log_return.
    virtual void innovation(std::size_t count, const double* h, const double* y,
                            double* e) const = 0;
    /// The next state before the cap.
    virtual void raw_update(std::size_t count, const double* h, const double* e,
                            double* next) const = 0;
    void update(std::size_t count, const double* h, const double* e, double* next) const;
    /// Not finite where the model is explosive.
    virtual double stationary_state() const = 0;
    /// At a move from h to `next` with the innovation e. Fails unless the model has formulas.
    virtual GarchSlopes slopes(double h, double e, double next) const;

  protected:
    void set_cap(double cap) { cap_ = cap; }

  private:
    Innovations innovations_;
    double max_variance_, cap_;
};

/// The model that such a recursion drives.
class Garch : public Dynamics, public VarianceRecursion {
  public:
    explicit Garch(const GarchOptions& options)
        : VarianceRecursion(options), period_(options.period) {}

    const VarianceRecursion* variance_recursion() const override { return this; }
    int assets() const override { return 1; }
    double period() const override { return period_; }
    Regularity regularity() const override {
        return innovations().discrete() ? Regularity::atomic : Regularity::smooth;
    }
    double tolerance() const override;
    int state_size() const override { return 1; }
    std::vector<double> default_state() const override;
    void check_state(const double* state) const override;
    double variance_cap() const override { return max_variance(); }
    StateGrid state_grid(std::optional<std::pair<double, double>> covered) const override {
        return StateGrid::variances(covered.value());
    }
    Matrix usual_covariance(const Timeline& timeline, bool needed) const override;
    VarianceForecast variance_forecast(const Timeline& timeline) const override;
    void start(const Draws& draws, const double* state, double* truth) const override;
    void advance(const Draws& draws, double dt, double* truth, double* returns) const override;
    void reveal(std::size_t paths, const double* truth, double* states) const override;
    bool shares_states(const Dynamics& source) const override;
    void observe(std::size_t paths, double dt, const double* returns,
                 double* states) const override;
    /// The log-densities take the return's slope in e as sqrt(h), as in every named model.
    void filter(std::size_t moves, double dt, const double* returns, double* states,
                double* log_densities) const override;

  private:
    double period_;
};

/// The general case, from functions of `count` pairs (h, e) at a time.
using PairFunction =
    std::function<void(std::size_t count, const double* h, const double* e, double* out)>;
std::shared_ptr<const Dynamics> general_garch(PairFunction log_return, PairFunction update,
                                              const GarchOptions& options);

}  // namespace quadhedge::detail
