// What solvers and simulations need of a model. It answers for its own state, so they need not know
// what kind that is.
#pragma once

#include <memory>

#include "models/law.hpp"
#include "models/state_grid.hpp"

namespace quadhedge::detail {

class Regimes;
class VarianceRecursion;
struct Timeline;

/// Default tolerances, as shares of the spot. Each is the tightest that stays quick: under smooth
/// laws, a random variance, hidden regimes or a density with a peak, and a few atoms.
inline constexpr double kSmoothTolerance = 1e-7, kVarianceTolerance = 3e-7,
                        kSingularTolerance = 1e-6, kLatticeTolerance = 1e-5;
/// A discrete law with no more atoms has a value with visible kinks at every date.
inline constexpr std::size_t kLatticeAtoms = 64;

/// Writes the covariances [point][asset][asset] of the log-returns, summed over the moves from date
/// `step` to maturity, as expected from `count` states that lie `stride` apart.
using VarianceForecast = std::function<void(int step, std::size_t count, const double* states,
                                            std::size_t stride, double* out)>;

/// A "return" here is the model's own log-return over one move. That of the price is the same,
/// plus the rate less the dividend yield where in_excess(). A state is state_size() numbers.
class Dynamics {
  public:
    virtual ~Dynamics() = default;

    virtual int assets() const = 0;
    virtual double period() const = 0;
    virtual Regularity regularity() const = 0;
    virtual bool in_excess() const { return false; }
    /// Bounds (low, high) such that from some state no return of `asset` over `moves` moves is
    /// below low, and from some state none is above high.
    virtual std::pair<double, double> support(int /*asset*/, int /*moves*/) const {
        return {-kInfinity, kInfinity};
    }

    /// The default tolerance of a solve on one asset.
    virtual double tolerance() const = 0;

    // What a model is made of, for the few methods that take only some models.
    /// The law of every move, if the returns are independent.
    virtual const Law* law() const { return nullptr; }
    /// The chain of laws that draws the returns, if there is one. A random walk has one regime.
    virtual const Regimes* regimes() const { return nullptr; }
    /// The return and the next variance as functions of an innovation, if the model has them.
    virtual const VarianceRecursion* variance_recursion() const { return nullptr; }

    virtual int state_size() const = 0;
    virtual std::vector<double> default_state() const = 0;
    /// Writes `state`, which is not empty, as state_size() checked numbers. Allocates nothing.
    /// By default it is one variance.
    virtual void expand(const State& state, double* out) const;
    /// The same, with the default for an empty state.
    std::vector<double> resolve(const State& state) const;
    virtual void check_state(const double* state) const = 0;
    /// The cap on the variance of one move.
    virtual double variance_cap() const { return kInfinity; }
    /// A few states that stand for all. `covered` is a solution's state_range, if it has one.
    virtual StateGrid state_grid(std::optional<std::pair<double, double>> covered) const = 0;

    /// The covariance of one move's returns, given the truth that draws them, in the long run. If
    /// the model has none, it fails where that is `needed`, and otherwise gives the first move's.
    virtual Matrix usual_covariance(const Timeline& timeline, bool needed) const = 0;
    virtual VarianceForecast variance_forecast(const Timeline& timeline) const = 0;

    /// The truth of a path is one number that the hedger may not see: the regime or the variance.
    virtual void start(const Draws& draws, const double* state, double* truth) const = 0;
    /// Draws one move's returns [path][asset] and moves the truth on.
    virtual void advance(const Draws& draws, double dt, double* truth, double* returns) const = 0;
    /// The states [path][state] of a hedger who is told each path's truth.
    virtual void reveal(std::size_t paths, const double* truth, double* states) const = 0;
    /// Whether a solved hedge counts on being told the truth, since prices do not show it.
    virtual bool needs_truth() const { return false; }
    /// Whether it is told even where a study of the hedge does not ask for that.
    virtual bool shows_truth() const { return false; }
    /// Whether the state is only a belief about the truth, filtered from the prices.
    virtual bool hides_truth() const { return false; }
    /// Whether the truth of paths drawn from `source` can stand as a state of this model.
    virtual bool shares_states(const Dynamics& source) const = 0;

    /// Moves the filtered states [path][state] on by one move's returns [path][asset].
    virtual void observe(std::size_t paths, double dt, const double* returns,
                         double* states) const = 0;
    /// Filters one path of `moves` returns. `states` has moves + 1 rows, and the first is given.
    /// Unless null, `log_densities` receives that of each return given the earlier ones.
    virtual void filter(std::size_t moves, double dt, const double* returns, double* states,
                        double* log_densities) const = 0;
};

/// The states [date][state] after each of `dates` rows of prices, as by Model::filter.
std::vector<double> filter_prices(const Dynamics& dynamics, std::size_t dates, const double* prices,
                                  const State& state, const Values& rate, const Values& dividend);

}  // namespace quadhedge::detail
