// The capital and the positions that minimise the mean square hedging error.
#pragma once

#include <string>

#include "quadhedge/methods.hpp"
#include "quadhedge/models.hpp"
#include "quadhedge/payoffs.hpp"

namespace quadhedge {

namespace detail {
class Solution;
}

struct Diagnostics {
    std::string method;
    std::vector<int> grid;            ///< points along each price axis, then along the state's
    std::optional<double> tolerance;  ///< for a call or a put, a share of the spot
    double error = 0;                 ///< the estimated numerical error of the price, in money
    std::optional<double> price_std_error;  ///< of the methods that draw random numbers
    std::vector<std::pair<double, double>> price_range;    ///< per asset; asymptotes serve outside
    std::optional<std::pair<double, double>> state_range;  ///< the variances covered
    std::optional<double> max_variance;
    std::optional<double> cap_probability;  ///< of reaching max_variance before maturity
    std::vector<std::string> warnings;      ///< why the tolerance may be missed; empty if it is met
};

/// The position is alpha − b × wealth, and rho is b × spot.
template <class Number>
struct Coefficients {
    double gamma;
    Number alpha;
    Number b;
    Number rho;
};

/// The prices of the dates before a query's own, from date 0 on: [date][asset].
using Past = std::vector<double>;

/// Inside it, do not trade.
struct NoTradeBand {
    double low, high;
};

/// A solved hedge. Prices, values and wealth at a date are in the money of that date. It may be
/// queried from many threads at once. An omitted state is the one that it was solved from.
class Hedge {
  public:
    /// The optimal initial capital.
    double price() const;
    /// The first position in one asset.
    double shares(int asset = 0) const;
    /// The root mean square hedging error, discounted to date 0. Computed on first use.
    double rmse() const;
    /// Why rmse() may miss its tolerance; empty if it is met.
    const std::string& rmse_warning() const;
    /// The standard error of rmse(), where that is measured on simulated paths.
    std::optional<double> rmse_std_error() const;
    /// The discounted cost of all trades, which price() includes.
    double expected_cost() const;
    const Diagnostics& diagnostics() const;
    /// False where queries at this date may miss their tolerance near a jump or kink of the payoff.
    bool accurate_at(int step) const;

    double value(int step, double spot, const State& state = {}) const;
    /// Shares to hold from date `step` to the next. `wealth` defaults to the value.
    double position(int step, double spot, std::optional<double> wealth = {},
                    const State& state = {}) const;
    Coefficients<double> coefficients(int step, double spot, const State& state = {}) const;

    /// The same for a contract on the path. With a trading cost, the position is the one in the
    /// band that is nearest to `holding`.
    double value(int step, double spot, const State& state, const Past& past) const;
    double position(int step, double spot, std::optional<double> wealth, const State& state,
                    const Past& past, std::optional<double> holding = {}) const;
    Coefficients<double> coefficients(int step, double spot, const State& state,
                                      const Past& past) const;
    /// Without a trading cost, both ends are the position.
    NoTradeBand band(int step, double spot, std::optional<double> wealth = {},
                     const State& state = {}, const Past& past = {}) const;

    /// The same for several assets. A result that has its size already is filled in place.
    double value(int step, const std::vector<double>& spot, const State& state = {}) const;
    void position(int step, const std::vector<double>& spot, std::vector<double>& result,
                  std::optional<double> wealth = {}, const State& state = {}) const;
    void coefficients(int step, const std::vector<double>& spot,
                      Coefficients<std::vector<double>>& result, const State& state = {}) const;

    /// The same for a contract on the paths of several assets.
    double value(int step, const std::vector<double>& spot, const State& state,
                 const Past& past) const;
    void position(int step, const std::vector<double>& spot, std::vector<double>& result,
                  std::optional<double> wealth, const State& state, const Past& past) const;
    void coefficients(int step, const std::vector<double>& spot,
                      Coefficients<std::vector<double>>& result, const State& state,
                      const Past& past) const;

  private:
    friend struct detail::Access;
    explicit Hedge(std::shared_ptr<const detail::Solution> solution);
    std::shared_ptr<const detail::Solution> solution_;
};

Hedge solve(const Model& model, const Payoff& payoff, const Setup& setup,
            const Method& method = {});

/// A hedge per payoff, sharing the work.
std::vector<Hedge> solve_many(const Model& model, const std::vector<Payoff>& payoffs,
                              const Setup& setup, const Method& method = {});

}  // namespace quadhedge
