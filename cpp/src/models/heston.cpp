#include "models/heston.hpp"

#include <algorithm>

#include "models/timeline.hpp"
#include "numerics/checks.hpp"
#include "quadhedge/stochastic_volatility.hpp"

namespace quadhedge {
namespace detail {
namespace {

/// A yearly volatility of 3,000%.
constexpr double kHighestVariance = 1e3;
/// Of theta. A coarse grid starts at the first share, and is about even below the second.
constexpr double kCalmestNode = 0.03, kEvenBelow = 0.15;
/// One return never lowers an estimate of the variance below this share of its forecast.
constexpr double kLeastEstimate = 0.2;

}  // namespace

HestonModel::HestonModel(std::optional<double> mu, const SquareRoot& variance,
                         const GaussianJumps& jumps)
    : variance_(variance),
      jumps_(jumps),
      driftless_(!mu),
      drift_(require_finite("mu", mu.value_or(0)) - jumps.cumulant(1).real()) {
    if (!(std::abs(drift_) <= 1e9))
        fail("mu and the jumps give the log price a yearly drift of ", drift_,
             ": give yearly parameters in decimals");
}

Tilted HestonModel::tilted(Complex z, double years) const {
    Tilted law = variance_.tilted(z, years);
    law.a += years * (drift_ * z + jumps_.cumulant(z));
    return law;
}

void HestonModel::check_state(const double* state) const {
    if (!(*state >= 0 && *state <= kHighestVariance))
        fail("state is ", *state,
             ": give the yearly variance, which is never negative and at most ", kHighestVariance,
             ", such as 0.04 for a volatility of 20%");
}

StateGrid HestonModel::state_grid(std::optional<std::pair<double, double>> covered) const {
    const auto [low, high] = covered.value();
    const double scale = std::min(variance_.theta, high);
    return StateGrid::variances({std::max(low, kCalmestNode * scale), high}, kEvenBelow * scale);
}

Matrix HestonModel::usual_covariance(const Timeline& timeline, bool) const {
    return Matrix::Constant(1, 1, expected_variance(variance_.theta, timeline.dt));
}

VarianceForecast HestonModel::variance_forecast(const Timeline& timeline) const {
    return [*this, steps = timeline.steps, length = timeline.maturity / timeline.steps](
               int step, std::size_t count, const double* states, std::size_t stride, double* out) {
        const double years = length * (steps - step);
        const double least = expected_variance(0, years), slope = variance_.memory(years);
        for (std::size_t i = 0; i < count; ++i) out[i] = least + slope * states[i * stride];
    };
}

void HestonModel::start(const Draws& draws, const double* state, double* truth) const {
    std::fill_n(truth, draws.count, *state);
}

void HestonModel::advance(const Draws& draws, double dt, double* truth, double* returns) const {
    const SquareRootSampler sampler(variance_, dt);
    draws.normals(0, 1, returns);
    for (std::size_t i = 0; i < draws.count; ++i) {
        Stream stream = draws.stream(i, Draws::kReturn);
        const auto [centre, spread] = sampler.advance(truth[i], stream);
        returns[i] = jumps_.sample(dt, drift_ * dt + centre, spread, returns[i], stream);
    }
}

void HestonModel::reveal(std::size_t paths, const double* truth, double* states) const {
    std::copy_n(truth, paths, states);
}

bool HestonModel::shares_states(const Dynamics& source) const {
    return dynamic_cast<const HestonModel*>(&source) != nullptr;
}

// The return shows the part of the variance's shock that is correlated with it. Its square shows
// the variance itself, with the gain that Kalman's filter would settle at. A jump shows neither.
double HestonModel::estimate(double dt, double y, double& v) const {
    const auto& [kappa, theta, sigma, rho] = variance_;
    const double usual = variance_.mean_integral(v, dt), centre = drift_ * dt - usual / 2;
    const double smooth = normal_log_density(y - centre, usual) - jumps_.intensity * dt;
    double log_density = smooth;
    if (jumps_.intensity > 0) jumps_.log_density(dt, centre, usual, 1, &y, &log_density);

    const double kept = std::exp(-kappa * dt), noise = 2 * square(usual / dt);
    const double unseen = square(sigma) * (1 - square(rho)) * usual;
    const double gap = unseen - noise * (1 - square(kept));
    const double doubt = (gap + std::sqrt(square(gap) + 4 * unseen * noise)) / 2;
    const double news = rho * sigma * variance_.memory(dt) / dt * (y - centre) +
                        kept * doubt / (doubt + noise) * (square(y - centre) - usual) / dt;
    const double forecast = variance_.mean(v, dt);
    v = std::min(
        std::max(forecast + std::exp(smooth - log_density) * news, kLeastEstimate * forecast),
        kHighestVariance);
    return log_density;
}

void HestonModel::observe(std::size_t paths, double dt, const double* returns,
                          double* states) const {
    for (std::size_t i = 0; i < paths; ++i) estimate(dt, returns[i], states[i]);
}

void HestonModel::filter(std::size_t moves, double dt, const double* returns, double* states,
                         double* log_densities) const {
    for (std::size_t k = 0; k < moves; ++k) {
        const double log_density = estimate(dt, returns[k], states[k + 1] = states[k]);
        if (log_densities) log_densities[k] = log_density;
    }
}

}  // namespace detail

Heston::Heston(std::optional<double> mu, double kappa, double theta, double sigma, double rho)
    : Model(Bates(mu, kappa, theta, sigma, rho, 0, 0, 0)) {}

Bates::Bates(std::optional<double> mu, double kappa, double theta, double sigma, double rho,
             double intensity, double jump_mean, double jump_std)
    : Model(std::make_shared<detail::HestonModel>(
          mu, detail::SquareRoot(kappa, theta, sigma, rho),
          detail::GaussianJumps(intensity, jump_mean, jump_std))) {}

}  // namespace quadhedge
