// Strategies: what to hold, given what a trader knows at a date.
#pragma once

#include "solvers/solution.hpp"

namespace quadhedge::detail {

/// What a strategy sees of a block of paths. It has no way to their later prices.
struct View {
    Query at;
    const double* wealth = nullptr;  ///< [path]
    const double* sigma = nullptr;   ///< [path][asset]: each path's own volatility, if given
};

class Rule {
  public:
    virtual ~Rule() = default;

    /// The model and the market whose filter gives this rule its state.
    const Problem& problem() const { return owner_->problem(); }
    /// Its own initial capital.
    virtual double price() const = 0;
    /// Writes the positions [path][asset], and returns how many paths lie outside its grid.
    virtual std::size_t hold(const View& view, double* shares) const = 0;
    /// The solution that it queries, if any.
    virtual const Solution* solution() const { return nullptr; }
    /// Builds what bulk queries need, before the first of them.
    virtual void prepare() {
        if (solution()) solution()->prepare();
    }
    /// Whether it must be called from one thread, for as many paths at a time as is practical.
    virtual bool serial() const { return false; }

  protected:
    explicit Rule(std::shared_ptr<const Solution> owner) : owner_(std::move(owner)) {}
    const Solution& owner() const { return *owner_; }

  private:
    std::shared_ptr<const Solution> owner_;
};

/// The positions of a solution, optimal or local.
std::shared_ptr<Rule> solution_rule(std::shared_ptr<const Solution> solution);

/// The delta of Duan (1995), for a hedge under a named GARCH model with Gaussian innovations.
std::shared_ptr<Rule> duan_rule(std::shared_ptr<const Solution> hedge);

/// The volatility of a Black-Scholes delta.
struct Volatility {
    enum Kind { kLongRun, kGiven, kForecast, kPerPath } kind;
    std::vector<double> sigma;  ///< where it is given: one number, or one per asset
};

std::shared_ptr<Rule> delta_rule(std::shared_ptr<const Solution> hedge,
                                 const Volatility& volatility);

/// The Black-Scholes values and deltas of date 0 at `count` rows of prices, with the variance that
/// the model expects to maturity. Returns whether they are exact, and not from a LognormalRule.
bool black_scholes_curve(const std::shared_ptr<const Solution>& hedge, std::size_t count,
                         const double* spot, double* values, double* shares);

/// The hedge's own payoff, solved under another model.
std::shared_ptr<const Solution> solve_again(const std::shared_ptr<const Solution>& hedge,
                                            const Model& model, const Setup& setup);

/// The slopes [point][asset] of a solution's value in the prices, by central differences.
/// `deviation` [asset] is roughly that of the log price to maturity, and sets their width.
std::size_t value_slopes(const Solution& solution, const Query& at, const double* deviation,
                         double* slopes);

}  // namespace quadhedge::detail
