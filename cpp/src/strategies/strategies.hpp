// The rivals of the optimal hedge. They may solve the claim again, under a model of their own.
#pragma once

#include "simulation/rules.hpp"

namespace quadhedge::detail {

/// The delta of Duan (1995), for a hedge under a named GARCH model with Gaussian innovations.
std::shared_ptr<Rule> duan_rule(std::shared_ptr<const Solution> hedge);

/// The volatility of a Black-Scholes delta.
struct Volatility {
    enum Kind { kLongRun, kGiven, kForecast, kPerPath } kind;
    std::vector<double> sigma;  ///< where it is given: one number, or one per asset
};

std::shared_ptr<Rule> delta_rule(std::shared_ptr<const Solution> hedge,
                                 const Volatility& volatility);

/// That delta for a part of the hedge's claim that has all its contracts on the path, by solving
/// it.
std::shared_ptr<Rule> solved_delta_rule(std::shared_ptr<const Solution> hedge,
                                        std::shared_ptr<const Claim> part,
                                        const Volatility& volatility);

/// The Black-Scholes values and deltas of date 0 at `count` rows of prices, with the variance that
/// the model expects to maturity. Returns whether they are exact, and not from a LognormalRule.
bool black_scholes_curve(const std::shared_ptr<const Solution>& hedge, std::size_t count,
                         const double* spot, double* values, double* shares);

/// Holds the delta in an asset that cannot be traded in its best proxies.
class Proxies {
  public:
    Proxies(const Matrix& covariance, const std::vector<int>& tradable);

    /// `spot` and `shares` are [point][asset].
    void move(std::size_t count, const double* spot, double* shares) const;

  private:
    // [asset][asset]: the money in each asset that best follows a unit of money in each. Empty if
    // all are tradable.
    Matrix weights_;
};

/// The model with this yearly covariance.
BlackScholes lognormal_model(const Matrix& covariance, std::optional<double> mu);

/// A claim's costless hedge under another model.
std::shared_ptr<const Solution> solve_again(const std::shared_ptr<const Claim>& claim,
                                            const Model& model, const Setup& setup);

/// The slopes [point][asset] of a solution's value in the prices, by central differences.
/// `deviation` [asset] is roughly that of the log price to maturity, and sets their width.
std::size_t value_slopes(const Solution& solution, const Query& at, const double* deviation,
                         double* slopes);

}  // namespace quadhedge::detail
