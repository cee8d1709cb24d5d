#include "models/regimes.hpp"

#include <algorithm>
#include <numeric>

#include "access.hpp"
#include "models/forecasts.hpp"
#include "models/timeline.hpp"
#include "numerics/checks.hpp"

namespace quadhedge {
namespace detail {
namespace {

/// The largest gap from 1 that a sum of probabilities may have from rounding.
constexpr double kSumSlack = 1e-8;

/// Running sums that reach exactly 1 at the last possible outcome, so that none after it is drawn.
void accumulate_probabilities(const double* p, int count, double* cumulative) {
    std::partial_sum(p, p + count, cumulative);
    const double total = cumulative[count - 1];
    for (int i = 0; i < count; ++i) cumulative[i] /= total;
}

void normalise_rows(Matrix& m) {
    for (int i = 0; i < m.rows(); ++i) m.row(i) /= m.row(i).sum();
}

Matrix checked_transition(const Rows& transition, std::size_t regimes) {
    if (regimes == 0 || regimes > max_regimes)
        fail("regimes has ", entries(regimes), ": give 1 to ", max_regimes);
    const int n = static_cast<int>(regimes);
    Matrix q = Matrix::Zero(n, n);
    for (int i = 0; i < n; ++i) {
        if (transition.size() != regimes || transition[i].size() != regimes)
            fail("transition must be a ", n, " by ", n, " matrix, since there are ", n, " regimes");
        double sum = 0;
        for (int j = 0; j < n; ++j) {
            sum += q(i, j) = transition[i][j];
            if (!(q(i, j) >= 0))
                fail("transition[", i, "][", j, "] is ", q(i, j), ": it must be a probability");
        }
        if (!(std::abs(sum - 1) <= kSumSlack))
            fail("row ", i, " of transition sums to ", sum, ": each row must sum to 1");
    }
    normalise_rows(q);
    return q;
}

/// Parameters that are each finite can still combine into a law that overflows or underflows.
void check_moments(const Law& law) {
    const std::vector<double> mean = law.mean(1);
    const Matrix covariance = law.covariance(1);
    for (int i = 0; i < law.assets(); ++i) {
        const double deviation = std::sqrt(covariance(i, i));
        if (!(std::abs(mean[i]) <= 1e9 && deviation >= 1e-10 && deviation <= 1e9))
            fail("mu and the other parameters give the log price",
                 law.assets() > 1 ? text(" of asset ", i) : "", " a yearly mean of ", mean[i],
                 " and a deviation of ", deviation, ": give yearly parameters in decimals");
    }
}

enum class StateKind {
    none,
    regime,  ///< probabilities, of which one may be 1 since the hedger sees the regime
    belief,  ///< probabilities filtered from prices
};

class RegimeModel final : public Dynamics, private Regimes {
  public:
    RegimeModel(Regimes chain, double period, StateKind kind, bool in_excess);

    const Regimes* regimes() const override { return this; }
    int assets() const override { return laws_[0]->assets(); }
    double period() const override { return period_; }
    Regularity regularity() const override { return Regimes::regularity(); }
    bool in_excess() const override { return in_excess_; }
    std::pair<double, double> support(int asset, int moves) const override;
    double tolerance() const override;
    const Law* law() const override { return kind_ == StateKind::none ? laws_[0].get() : nullptr; }
    int state_size() const override { return kind_ == StateKind::none ? 0 : count(); }
    std::vector<double> default_state() const override;
    void expand(const State& state, double* out) const override;
    void check_state(const double* state) const override;
    StateGrid state_grid(std::optional<std::pair<double, double>>) const override {
        return hides_truth() && count() > 1 ? StateGrid::beliefs(count())
                                            : StateGrid::regimes(state_size());
    }
    Matrix usual_covariance(const Timeline& timeline, bool) const override {
        return stationary_covariance(*this, timeline.dt);
    }
    VarianceForecast variance_forecast(const Timeline& timeline) const override {
        return regime_forecast(*this, timeline);
    }
    void start(const Draws& draws, const double* state, double* truth) const override;
    void advance(const Draws& draws, double dt, double* truth, double* returns) const override;
    void reveal(std::size_t paths, const double* truth, double* states) const override {
        std::fill_n(states, paths * count(), 0.0);
        for (std::size_t i = 0; i < paths; ++i)
            states[i * count() + static_cast<std::size_t>(truth[i])] = 1;
    }
    bool needs_truth() const override { return kind_ == StateKind::regime; }
    bool hides_truth() const override { return kind_ == StateKind::belief; }
    bool shares_states(const Dynamics& source) const override {
        return source.regimes() && source.state_size() == state_size();
    }
    void observe(std::size_t paths, double dt, const double* returns,
                 double* states) const override;
    void filter(std::size_t moves, double dt, const double* returns, double* states,
                double* log_densities) const override;

  private:
    /// [regime][row]: the log-density of each row of returns.
    std::vector<double> evidence(std::size_t rows, double dt, const double* returns) const;
    /// One turn of the forward filter. The density of `y` given the past is exp(first) × second.
    std::pair<double, double> update(const double* before, const double* y,
                                     const double* log_densities, std::size_t stride,
                                     double* after) const;

    Matrix cumulative_;
    double period_;
    StateKind kind_;
    bool in_excess_, has_atoms_;
};

std::shared_ptr<const Dynamics> switching(const Rows& transition, const std::vector<Model>& regimes,
                                          double period) {
    require_positive("period", period);
    Matrix q = checked_transition(transition, regimes.size());
    const bool driftless = Access::open(regimes[0])->in_excess();
    Regimes::Laws laws;
    for (std::size_t i = 0; i < regimes.size(); ++i) {
        const Dynamics& regime = *Access::open(regimes[i]);
        if (!regime.law())
            fail("regimes[", i, "] has a state of its own: each regime must be a random walk");
        if (regime.assets() != regimes[0].assets())
            fail("regimes[", i, "] has ", regime.assets(), " assets and regimes[0] has ",
                 regimes[0].assets(), ": all must have the same assets");
        if (regime.period() > 0 && std::abs(regime.period() / period - 1) > 1e-9)
            fail("regimes[", i, "] has period ", regime.period(), " and the model has ", period,
                 ": give both the same period");
        if (regime.in_excess() != driftless)
            fail("regimes[", driftless ? i : 0, "] has a drift and regimes[", driftless ? 0 : i,
                 "] has none: give mu as None in all of them or in none, where the rate less the "
                 "dividend yield stands for no drift");
        laws.push_back(regime.regimes()->laws()[0]);
    }
    return std::make_shared<RegimeModel>(Regimes(q, laws), period, StateKind::regime, driftless);
}

}  // namespace

RegimeModel::RegimeModel(Regimes chain, double period, StateKind kind, bool in_excess)
    : Regimes(std::move(chain)),
      cumulative_(transition_),
      period_(period),
      kind_(kind),
      in_excess_(in_excess),
      has_atoms_(regularity() == Regularity::atomic) {
    for (int i = 0; i < count(); ++i)
        accumulate_probabilities(transition_.row(i).data(), count(), cumulative_.row(i).data());
}

std::vector<double> Regimes::stationary() const {
    // (I + Q) / 2 keeps the same laws as Q and never cycles, so its powers converge.
    Matrix power = transition_;
    for (int i = 0; i < count(); ++i) power(i, i) += 1;
    for (int doubling = 0; doubling < 60; ++doubling) {
        normalise_rows(power);
        power = product(power, power);
    }
    const Column law = power.colwise().mean();
    return {law.begin(), law.end()};
}

Regularity Regimes::regularity() const {
    Regularity roughest = Regularity::smooth;
    for (const auto& law : laws_) roughest = std::max(roughest, law->regularity());
    return roughest;
}

std::pair<double, double> RegimeModel::support(int asset, int moves) const {
    std::vector<double> low(count()), high(count()), next_low(count()), next_high(count());
    for (int move = 0; move < moves && std::isfinite(*std::max_element(low.begin(), low.end()));
         ++move) {
        for (int i = 0; i < count(); ++i) {
            next_low[i] = kInfinity, next_high[i] = -kInfinity;
            for (int j = 0; j < count(); ++j) {
                if (transition_(i, j) == 0) continue;
                const auto [lowest, highest] = laws_[j]->support(asset);
                next_low[i] = std::min(next_low[i], lowest + low[j]);
                next_high[i] = std::max(next_high[i], highest + high[j]);
            }
        }
        low.swap(next_low);
        high.swap(next_high);
    }
    return {*std::max_element(low.begin(), low.end()), *std::min_element(high.begin(), high.end())};
}

std::vector<double> RegimeModel::default_state() const {
    return kind_ == StateKind::none ? std::vector<double>() : stationary();
}

double RegimeModel::tolerance() const {
    double tolerance = hides_truth() ? kSingularTolerance : kSmoothTolerance;
    for (const auto& law : laws_) {
        if (!law->atoms().empty() && law->atoms().size() <= kLatticeAtoms) return kLatticeTolerance;
        if (law->regularity() == Regularity::singular) tolerance = kSingularTolerance;
    }
    return tolerance;
}

void RegimeModel::expand(const State& state, double* out) const {
    const int size = state_size();
    if (size == 0) fail("state is given, but a random walk has none: omit it");
    if (state.is_index()) {
        if (state[0] < 0 || state[0] >= size)
            fail("state is ", state[0], ": a regime's index runs from 0 to ", size - 1);
        for (int i = 0; i < size; ++i) out[i] = i == state[0];
        return;
    }
    if (state.size() != static_cast<std::size_t>(size))
        fail("state has ", entries(state.size()), ": give a regime's index as an integer, or ",
             size, " probabilities");
    for (int i = 0; i < size; ++i) out[i] = state[i];
    check_state(out);
}

void RegimeModel::check_state(const double* state) const {
    double sum = 0;
    for (int i = 0; i < state_size(); ++i) {
        if (!(state[i] >= 0)) fail("state has the probability ", state[i], ": it must be 0 to 1");
        sum += state[i];
    }
    if (state_size() > 0 && !(std::abs(sum - 1) <= kSumSlack))
        fail("state's probabilities sum to ", sum, ": they must sum to 1");
}

void RegimeModel::start(const Draws& draws, const double* state, double* truth) const {
    std::fill_n(truth, draws.count, 0.0);
    if (count() == 1) return;
    double cumulative[max_regimes];
    accumulate_probabilities(state, count(), cumulative);
    for (std::size_t i = 0; i < draws.count; ++i)
        truth[i] = static_cast<double>(draws.stream(i, Draws::kStart).pick(cumulative, count()));
}

void RegimeModel::advance(const Draws& draws, double dt, double* truth, double* returns) const {
    if (count() == 1) return laws_[0]->sample_all(dt, draws, returns);
    thread_local std::vector<double> normals;
    const int d = assets();
    draws.normals(d, normals);
    for (std::size_t i = 0; i < draws.count; ++i) {
        const double* row = cumulative_.row(static_cast<int>(truth[i])).data();
        const std::size_t regime = draws.stream(i, Draws::kRegime).pick(row, count());
        truth[i] = static_cast<double>(regime);
        laws_[regime]->sample(dt, normals.data() + i, draws.padded(),
                              draws.stream(i, Draws::kReturn), returns + i * d);
    }
}

std::vector<double> RegimeModel::evidence(std::size_t rows, double dt,
                                          const double* returns) const {
    // A discrete regime's kernel estimate stands in only where no regime has a density of its own.
    const auto discrete = [](const auto& law) { return law->regularity() == Regularity::atomic; };
    const bool smoothed = std::all_of(laws_.begin(), laws_.end(), discrete);
    std::vector<double> out(rows * count(), -kInfinity);
    for (int j = 0; j < count(); ++j)
        if (smoothed || !discrete(laws_[j]))
            laws_[j]->log_density(dt, rows, returns, out.data() + j * rows);
    return out;
}

std::pair<double, double> RegimeModel::update(const double* before, const double* y,
                                              const double* log_densities, std::size_t stride,
                                              double* after) const {
    const int n = count();
    double prior[max_regimes], joint[max_regimes], total = 0, peak = 0;
    for (int j = 0; j < n; ++j) {
        prior[j] = 0;
        for (int i = 0; i < n; ++i) prior[j] += before[i] * transition_(i, j);
    }
    // A return that is an atom of some regime rules out every regime that has only a density there.
    for (int j = 0; has_atoms_ && j < n; ++j) total += joint[j] = prior[j] * laws_[j]->mass(y);
    if (total == 0) {
        peak = -kInfinity;
        for (int j = 0; j < n; ++j)
            if (prior[j] > 0) peak = std::max(peak, log_densities[j * stride]);
        for (int j = 0; j < n; ++j) {
            const double gap = log_densities[j * stride] - peak;
            total += joint[j] = gap < 0 ? prior[j] * std::exp(gap) : prior[j];
        }
    }
    for (int j = 0; j < n; ++j) after[j] = joint[j] / total;
    return {peak, total};
}

void RegimeModel::observe(std::size_t paths, double dt, const double* returns,
                          double* states) const {
    if (kind_ == StateKind::none) return;
    const std::vector<double> logs = evidence(paths, dt, returns);
    const int n = count(), d = assets();
    for (std::size_t i = 0; i < paths; ++i)
        update(states + i * n, returns + i * d, logs.data() + i, paths, states + i * n);
}

void RegimeModel::filter(std::size_t moves, double dt, const double* returns, double* states,
                         double* log_densities) const {
    if (kind_ == StateKind::none) {
        if (log_densities) laws_[0]->log_density(dt, moves, returns, log_densities);
        return;
    }
    const std::vector<double> logs = evidence(moves, dt, returns);
    const int n = count(), d = assets();
    for (std::size_t k = 0; k < moves; ++k) {
        const auto [peak, total] =
            update(states + k * n, returns + k * d, logs.data() + k, moves, states + (k + 1) * n);
        if (log_densities) log_densities[k] = peak + std::log(total);
    }
}

std::shared_ptr<const Dynamics> random_walk(std::shared_ptr<const Law> law, bool in_excess) {
    check_moments(*law);
    const double period = law->period();
    return std::make_shared<RegimeModel>(Regimes(Matrix::Ones(1, 1), {std::move(law)}), period,
                                         StateKind::none, in_excess);
}

}  // namespace detail

RegimeSwitching::RegimeSwitching(const Rows& transition, const std::vector<Model>& regimes,
                                 double period)
    : Model(detail::switching(transition, regimes, period)) {}

Model RegimeSwitching::hidden() const {
    using namespace detail;
    const Regimes& seen = *Access::open(*this)->regimes();
    if (seen.count() > 3 || assets() > 1)
        fail("hidden() takes one asset and at most three regimes, not ", assets(), " and ",
             seen.count(), ": solve the model itself, with probabilities as its state");
    return Access::model(std::make_shared<RegimeModel>(seen, period(), StateKind::belief,
                                                       Access::open(*this)->in_excess()));
}

}  // namespace quadhedge
