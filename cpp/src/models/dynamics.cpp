#include "models/dynamics.hpp"

#include <algorithm>

#include "numerics/checks.hpp"

namespace quadhedge {
namespace detail {

void Dynamics::expand(const State& state, double* out) const {
    if (state.size() != 1) fail("state has ", entries(state.size()), ": give one variance");
    *out = state[0];
    check_state(out);
}

std::vector<double> Dynamics::resolve(const State& state) const {
    if (state.size() == 0) return default_state();
    std::vector<double> values(state_size());
    expand(state, values.data());
    return values;
}

std::vector<double> filter_prices(const Dynamics& dynamics, std::size_t dates, const double* prices,
                                  const State& state, const Values& rate, const Values& dividend) {
    if (dates == 0) fail("prices is empty: give at least one price");
    const std::size_t d = dynamics.assets(), moves = dates - 1;
    if (rate.size() != 1 && rate.size() != moves)
        fail("rate has ", entries(rate.size()), ": give one number, or one for each of the ", moves,
             " returns");
    for (const double r : rate) require_finite("rate", r);
    // One asset may have a yield for each return, so either way they repeat with the returns.
    const std::vector<double> yields =
        per_asset("dividend", dividend, d == 1 && dividend.size() == moves ? moves : d);
    for (std::size_t i = 0; i < dates * d; ++i)
        if (!(prices[i] > 0) || !std::isfinite(prices[i]))
            fail("prices has ", prices[i], " at date ", i / d,
                 ": every price must be a finite number above zero");

    std::vector<double> states = dynamics.resolve(state), returns(moves * d);
    if (states.empty()) return states;
    const double dt = dynamics.period() > 0 ? dynamics.period() : trading_day;
    const double carry_time = dynamics.in_excess() ? dt : 0;
    for (std::size_t i = 0; i < moves * d; ++i)
        returns[i] = std::log(prices[i + d] / prices[i]) -
                     (rate[rate.size() == 1 ? 0 : i / d] - yields[i % yields.size()]) * carry_time;
    states.resize(dates * dynamics.state_size());
    dynamics.filter(moves, dt, returns.data(), states.data(), nullptr);
    return states;
}

}  // namespace detail

State::State(const double* values, std::size_t size) : size_(size) {
    if (size > max_regimes)
        detail::fail("state has ", detail::entries(size), ": a model has at most ", max_regimes,
                     " regimes");
    std::copy_n(values, size, values_.begin());
}

Model::Model(std::shared_ptr<const detail::Dynamics> dynamics) : dynamics_(std::move(dynamics)) {}

int Model::assets() const { return dynamics_->assets(); }

double Model::period() const { return dynamics_->period(); }

std::vector<State> Model::filter(const std::vector<double>& prices, const State& state,
                                 const Values& rate, const Values& dividend) const {
    if (prices.size() % assets() != 0)
        detail::fail("prices has ", detail::entries(prices.size()), ": give ", assets(),
                     " for each date");
    const std::size_t dates = prices.size() / assets(), size = dynamics_->state_size();
    const auto flat =
        detail::filter_prices(*dynamics_, dates, prices.data(), state, rate, dividend);
    std::vector<State> states;
    for (std::size_t k = 0; k < dates; ++k) states.emplace_back(flat.data() + k * size, size);
    return states;
}

}  // namespace quadhedge
