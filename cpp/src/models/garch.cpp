#include "models/garch.hpp"

#include <algorithm>

#include "models/forecasts.hpp"
#include "models/timeline.hpp"
#include "numerics/checks.hpp"

namespace quadhedge::detail {
namespace {

/// The default cap on the variance, a day. Scaled from there, it is exactly this in a daily model.
constexpr double kDailyCap = 0.05;
/// Keeps a state that underflows from dividing by zero.
constexpr double kLeastState = 1e-100;
/// As good as no cap, and powers of a state stay finite.
constexpr double kHighestCap = 1e30;

}  // namespace

VarianceRecursion::VarianceRecursion(const GarchOptions& options)
    : innovations_(options),
      max_variance_(require_positive(
          "max_variance",
          options.max_variance.value_or(
              kDailyCap * (require_positive("period", options.period) / trading_day)))),
      cap_(max_variance_) {
    if (cap_ > kHighestCap)
        fail("max_variance is ", cap_, " for a period of ", options.period, ": give at most ",
             kHighestCap, ", and the period in years");
    if (cap_ < kLeastState)
        fail("max_variance is ", cap_, " for a period of ", options.period,
             ": give a cap above any variance that you expect, and the period in years");
}

void VarianceRecursion::update(std::size_t count, const double* h, const double* e,
                               double* next) const {
    raw_update(count, h, e, next);
    for (std::size_t i = 0; i < count; ++i)
        next[i] = std::max(kLeastState, std::min(cap_, next[i]));
}

GarchSlopes VarianceRecursion::slopes(double, double, double) const {
    fail("a model given by functions has no parameters to fit: fit a named GARCH model");
}

double Garch::tolerance() const {
    const bool lattice =
        innovations().discrete() && innovations().rule(0).nodes.size() <= kLatticeAtoms;
    return lattice ? kLatticeTolerance : kVarianceTolerance;
}

std::vector<double> Garch::default_state() const {
    const double h = stationary_state();
    if (!(h > 0) || !std::isfinite(h))
        fail(
            "this GARCH model is explosive, so it has no stationary variance to start from: give "
            "state=, the variance of the next return, or lower the persistence below 1");
    if (h > cap())
        fail("the stationary variance ", h, " is above max_variance ", max_variance(),
             ": parameters are for decimal returns, not percent; otherwise give state= or raise "
             "max_variance");
    return {h};
}

void Garch::check_state(const double* state) const {
    if (require_positive("state", *state) > cap())
        fail("state is ", *state, ", above the cap ", cap(),
             ": give the variance of one period's decimal log-return, or raise max_variance");
}

Matrix Garch::usual_covariance(const Timeline& timeline, bool needed) const {
    const double h = needed ? stationary_state() : timeline.state[0];
    if (!(h > 0 && h <= cap()))
        fail(
            "DeltaHedge's sigma is None, but this GARCH model has no long-run volatility "
            "below its cap: give a number, or \"forecast\"");
    return Matrix::Constant(1, 1, return_variance(*this, innovations().rule(0), h));
}

VarianceForecast Garch::variance_forecast(const Timeline& timeline) const {
    return garch_forecast(*this, timeline);
}

void Garch::start(const Draws& draws, const double* state, double* truth) const {
    std::fill_n(truth, draws.count, *state);
}

void Garch::advance(const Draws& draws, double, double* truth, double* returns) const {
    thread_local std::vector<double> e;
    innovations().sample(draws, e);
    log_return(draws.count, truth, e.data(), returns);
    update(draws.count, truth, e.data(), truth);
}

void Garch::reveal(std::size_t paths, const double* truth, double* states) const {
    for (std::size_t i = 0; i < paths; ++i) states[i] = std::min(truth[i], cap());
}

// The state is a variance per period.
bool Garch::shares_states(const Dynamics& source) const {
    return source.variance_recursion() && std::abs(period_ / source.period() - 1) < 1e-9;
}

void Garch::observe(std::size_t paths, double, const double* returns, double* states) const {
    std::vector<double> e(paths);
    innovation(paths, states, returns, e.data());
    for (double& x : e) x = innovations().clip(x);
    update(paths, states, e.data(), states);
}

void Garch::filter(std::size_t moves, double, const double* returns, double* states,
                   double* log_densities) const {
    for (std::size_t k = 0; k < moves; ++k) {
        double e = 0;
        innovation(1, states + k, returns + k, &e);
        if (log_densities)
            log_densities[k] = innovations().log_density(e) - std::log(states[k]) / 2;
        e = innovations().clip(e);
        update(1, states + k, &e, states + k + 1);
    }
}

}  // namespace quadhedge::detail
