// Models of prices. Each is immutable, checked when built and cheap to copy.
#pragma once

#include <functional>
#include <memory>

#include "quadhedge/setup.hpp"

namespace quadhedge {

namespace detail {
class Dynamics;
struct Access;
}  // namespace detail

inline constexpr double trading_day = 1.0 / 252;

class Model {
  public:
    int assets() const;
    /// Years between two moves, or 0 if the model moves once a step of any length.
    double period() const;
    /// The state after each of `prices`, which are one period apart with the assets of a date
    /// side by side. The first is `state` itself. `rate` is one number or one per return.
    std::vector<State> filter(const std::vector<double>& prices, const State& state = {},
                              const Values& rate = 0.0, const Values& dividend = 0.0) const;

  protected:
    explicit Model(std::shared_ptr<const detail::Dynamics> dynamics);

  private:
    friend struct detail::Access;
    std::shared_ptr<const detail::Dynamics> dynamics_;
};

/// Gaussian log-returns. In every model, `mu` is the growth rate of the expected price. With
/// std::nullopt in its place there is no drift: with its dividends, the asset earns the rate.
struct BlackScholes : Model {
    BlackScholes(const Values& mu, const Values& sigma, double corr = 0);
    BlackScholes(const Values& mu, const Values& sigma, const Rows& corr);
    BlackScholes(std::nullopt_t mu, const Values& sigma, double corr = 0);
    BlackScholes(std::nullopt_t mu, const Values& sigma, const Rows& corr);
};

/// Brownian motion with drift `theta` on a gamma clock of variance rate `nu`.
struct VarianceGamma : Model {
    VarianceGamma(const Values& mu, const Values& sigma, double nu, const Values& theta = 0.0,
                  double corr = 0);
    VarianceGamma(const Values& mu, const Values& sigma, double nu, const Values& theta,
                  const Rows& corr);
    VarianceGamma(std::nullopt_t mu, const Values& sigma, double nu, const Values& theta = 0.0,
                  double corr = 0);
    VarianceGamma(std::nullopt_t mu, const Values& sigma, double nu, const Values& theta,
                  const Rows& corr);
};

struct NormalInverseGaussian : Model {
    NormalInverseGaussian(double mu, double alpha, double beta, double delta);
    NormalInverseGaussian(std::nullopt_t mu, double alpha, double beta, double delta);
};

/// Gaussian returns plus Poisson jumps that are Gaussian in the log price.
struct Merton : Model {
    Merton(double mu, double sigma, double intensity, double jump_mean, double jump_std);
    Merton(std::nullopt_t mu, double sigma, double intensity, double jump_mean, double jump_std);
};

/// Gaussian returns plus Poisson jumps of the log price. A jump is upward with the chance `p_up`,
/// and its size is exponential, with the mean 1 / `eta_up` or 1 / `eta_down`.
struct Kou : Model {
    Kou(double mu, double sigma, double intensity, double p_up, double eta_up, double eta_down);
    Kou(std::nullopt_t mu, double sigma, double intensity, double p_up, double eta_up,
        double eta_down);
};

/// Exactly these log-returns, drawn independently. Rows are drawn whole.
struct Empirical : Model {
    explicit Empirical(const std::vector<double>& log_returns,
                       const std::vector<double>& weights = {}, double period = trading_day);
    /// Several assets: `log_returns` holds rows of `assets` numbers.
    Empirical(int assets, const std::vector<double>& log_returns,
              const std::vector<double>& weights = {}, double period = trading_day);
};

/// `transition[i][j]` leads from regime i to j; the return is then drawn from `regimes[j]`. Either
/// all the regimes have a drift, or none has.
struct RegimeSwitching : Model {
    RegimeSwitching(const Rows& transition, const std::vector<Model>& regimes,
                    double period = trading_day);
    /// The same prices, with the regime seen only through them.
    Model hidden() const;
};

/// Student innovations, cut at `cutoff` deviations and then standardised.
struct StudentT {
    explicit StudentT(double degrees, double deviations = 20);
    double df;
    double cutoff;
};

/// What the GARCH types share. With neither `student` nor `residuals`, innovations are Gaussian.
struct GarchOptions {
    double risk_premium = 0;
    std::optional<double> mean;  ///< a constant mean log-return, in place of the risk premium
    std::optional<StudentT> student;
    std::vector<double> residuals;
    std::optional<double> max_variance;  ///< by default 12.6 × period
    double period = trading_day;
};

/// h' = omega + alpha h (e − theta)² + beta h
struct NGarch : Model {
    NGarch(double omega, double alpha, double beta, double theta = 0,
           const GarchOptions& options = {});
};

/// h' = omega + (alpha + gamma [e < 0]) h e² + beta h
struct GjrGarch : Model {
    GjrGarch(double omega, double alpha, double beta, double gamma,
             const GarchOptions& options = {});
};

/// ln h' = omega + alpha (|e| − sqrt(2/π)) + gamma e + beta ln h
struct EGarch : Model {
    EGarch(double omega, double alpha, double beta, double gamma, const GarchOptions& options = {});
};

/// h' = omega + alpha (e − gamma sqrt(h))² + beta h
struct HestonNandi : Model {
    HestonNandi(double omega, double alpha, double beta, double gamma,
                const GarchOptions& options = {});
};

/// Any two functions of (h, e). `log_return` is in excess of the rate less the dividend yield.
/// Both are called from several threads at once.
struct GarchType : Model {
    using Function = std::function<double(double h, double e)>;
    GarchType(Function log_return, Function update, const GarchOptions& options = {});
};

}  // namespace quadhedge
