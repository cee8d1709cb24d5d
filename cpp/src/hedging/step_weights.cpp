#include "hedging/step_weights.hpp"

#include <algorithm>
#include <numeric>

#include "hedging/arbitrage.hpp"
#include "models/regimes.hpp"
#include "numerics/checks.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail {
namespace {

/// An asset that the others replicate but for this share of its variance, or of its second moment,
/// leaves too few digits in the position.
constexpr double kLeastOwnVariance = 1e-11, kLeastOwnSecondMoment = 1e-14;
/// A state's γ, as a share of the largest, below which the next step would underflow.
constexpr double kLeastGamma = 1e-250;

/// Some portfolio has no variance: it is an arbitrage unless it has no second moment either.
[[noreturn]] void refuse_riskless(const Matrix& covariance, const Matrix& second,
                                  const std::vector<int>& tradable, const std::string& where) {
    const std::vector<int> redundant = dependent_indices(second);
    std::vector<int> assets = redundant.empty() ? dependent_indices(covariance) : redundant;
    for (int& index : assets) index = tradable[index];
    const std::string names = list_of(assets.empty() ? tradable : assets);
    if (!redundant.empty())
        fail("one of assets ", names, " is redundant", where,
             ", since the others replicate it: drop it, or leave it out of tradable");
    fail("the model has an arbitrage", where, ": a portfolio of assets ", names,
         " has no risk and does not earn the rate; drop one of them, or give more rows of returns");
}

/// exp(Y) − 1 over one move.
WeightedReturns returns_of(const Law& law, double dt) {
    const int d = law.assets();
    WeightedReturns returns(d);
    std::vector<double> single(d);
    const auto cumulant = [&](int a, int b) {
        Complex z[max_assets] = {};
        z[a] += 1;
        if (b >= 0) z[b] += 1;
        return law.cumulant(z, dt).real();
    };
    for (int a = 0; a < d; ++a) {
        poll();
        returns.mean[a] = std::expm1(single[a] = cumulant(a, -1));
        for (int b = 0; b <= a; ++b) {
            const double both = single[a] + single[b];
            returns.covariance(a, b) = returns.covariance(b, a) =
                std::exp(both) * std::expm1(cumulant(a, b) - both);
        }
    }
    return returns;
}

StepWeights::Transition regime_transition(const Problem& problem) {
    const Regimes* regimes = &seen_regimes(problem);
    refuse_risky_arbitrage(problem, *regimes);
    std::vector<WeightedReturns> one_move;
    for (const auto& law : regimes->laws())
        one_move.push_back(returns_of(*law, problem.timeline.dt));
    return [regimes, one_move, ahead = one_move, moves = problem.timeline.moves](
               const double* next_gamma, std::vector<WeightedReturns>& returns) mutable {
        const int n = regimes->count();
        for (int move = 0; move < moves; ++move) {
            poll();
            for (int j = 0; j < n; ++j) {
                ahead[j] = one_move[j];
                ahead[j].mass = move == 0 ? next_gamma[j] : returns[j].mass;
                if (move > 0) ahead[j].compound(returns[j]);
            }
            for (int i = 0; i < n; ++i) returns[i].blend(ahead, &regimes->transition()(i, 0));
        }
    };
}

}  // namespace

void WeightedReturns::compound(const WeightedReturns& other) {
    for (int a = 0; a < mean.size(); ++a) {
        for (int b = 0; b < mean.size(); ++b) {
            const double level = (1 + mean[a]) * (1 + mean[b]);
            const double other_level = (1 + other.mean[a]) * (1 + other.mean[b]);
            covariance(a, b) = covariance(a, b) * (other_level + other.covariance(a, b)) +
                               level * other.covariance(a, b);
        }
    }
    mean.array() += other.mean.array() * (1 + mean.array());
}

void WeightedReturns::blend(const std::vector<WeightedReturns>& parts, const double* chances) {
    mass = 0;
    mean.setZero();
    covariance.setZero();
    for (std::size_t j = 0; j < parts.size(); ++j) mass += chances[j] * parts[j].mass;
    const auto share = [&](std::size_t j) { return chances[j] * parts[j].mass / mass; };
    for (std::size_t j = 0; j < parts.size(); ++j) mean += share(j) * parts[j].mean;
    for (std::size_t j = 0; j < parts.size(); ++j) {
        const auto gap = parts[j].mean - mean;
        if (share(j) > 0)
            covariance += share(j) * (parts[j].covariance + gap.lazyProduct(gap.transpose()));
    }
}

const Regimes& seen_regimes(const Problem& problem) {
    if (!problem.dynamics->regimes() || problem.dynamics->hides_truth())
        fail(
            "the method does not take this model: use Convolution. Regression takes random walks "
            "and seen regimes, and MonteCarloGrid those and GARCH types, but no hidden() model");
    return *problem.dynamics->regimes();
}

Matrix regime_chances(const Regimes& model, const Timeline& timeline) {
    Matrix chances = Matrix::Ones(timeline.total_moves() + 1, model.count());
    std::copy(timeline.state.begin(), timeline.state.end(), chances.data());
    for (int move = 0; move < timeline.total_moves(); ++move)
        chances.row(move + 1) = chances.row(move).lazyProduct(model.transition());
    return chances;
}

StepWeights::StepWeights(const Problem& problem)
    : StepWeights(problem, std::max(problem.dynamics->state_size(), 1),
                  regime_transition(problem)) {}

StepWeights::StepWeights(const Problem& problem, int states, const Transition& transition,
                         const char* riskless)
    : states_(states),
      assets_(problem.timeline.assets),
      tradable_(problem.tradable),
      local_(problem.local),
      log_scale_(problem.timeline.steps) {
    const Timeline& timeline = problem.timeline;
    const int width = 2 + 2 * assets_ * (1 + assets_);
    require_memory(8.0 * width * states * timeline.steps, timeline.memory_budget,
                   "a covariance matrix for each step and regime", "take fewer steps");
    records_.setZero(timeline.steps * states, width);
    WeightedReturns carry(assets_);
    std::vector<WeightedReturns> xi(states, carry);
    std::vector<double> next(states, 1.0);
    for (int step = timeline.steps - 1; step >= 0; --step) {
        transition(next.data(), xi);
        for (int a = 0; a < assets_; ++a)
            carry.mean[a] = std::expm1(timeline.moves * timeline.shift(step, a));
        double largest = 0;
        for (int i = 0; i < states; ++i) {
            xi[i].compound(carry);
            records_(step * states + i, 0) = next[i];
            fill(xi[i], step, i, riskless);
            largest = std::max(largest, at(step, i).gamma);
        }
        if (local_ || step == 0) continue;
        log_scale_[step - 1] = log_scale_[step] + std::log(largest);
        for (int i = 0; i < states; ++i)
            if (!((next[i] = at(step, i).gamma / largest) > kLeastGamma))
                fail(riskless ? riskless
                              : text("regime ", i,
                                     " is all but an arbitrage over this maturity: lower its "
                                     "drift, or let the transition leave it"));
    }
}

void StepWeights::fill(const WeightedReturns& xi, int step, int state, const char* riskless) {
    const int d = assets_, n = static_cast<int>(tradable_.size());
    double *m = &records_(step * states_ + state, 2), *rho = m + d;
    Eigen::Map<Matrix> second(rho + d, d, d), inverse(rho + d + d * d, d, d);
    Column::Map(m, d) = xi.mass * xi.mean;
    second = xi.mass * (xi.covariance + xi.mean.lazyProduct(xi.mean.transpose()));
    for (int a = 0; a < d; ++a)
        if (!std::isfinite(second(a, a)))
            fail("the second moment of asset ", a,
                 " overflows over one step: lower its drift or volatility, or take more steps");
    Matrix central = xi.covariance(tradable_, tradable_), raw = second(tradable_, tradable_);
    if (factorise(n, central.data()) < kLeastOwnVariance ||
        factorise(n, raw.data()) < kLeastOwnSecondMoment) {
        if (riskless) fail(riskless);
        refuse_riskless(xi.covariance(tradable_, tradable_), second(tradable_, tradable_),
                        tradable_, states_ > 1 ? text(" after regime ", state) : "");
    }
    double mean[max_assets], x[max_assets];
    for (int i = 0; i < n; ++i) x[i] = mean[i] = xi.mean[tradable_[i]];
    substitute(n, central.data(), x);
    m[-1] = solve_weights(xi.mass, n, mean, x);
    for (int i = 0; i < n; ++i) rho[tradable_[i]] = x[i];
    for (int j = 0; j < n; ++j) {
        for (int i = 0; i < n; ++i) x[i] = i == j;
        substitute(n, raw.data(), x);
        for (int i = 0; i < n; ++i) inverse(tradable_[i], tradable_[j]) = x[i];
    }
}

StateMix::StateMix(const StepWeights& weights, int step, const double* probabilities, int first,
                   int count)
    : weights_(weights), step_(step), first_(first), count_(count) {
    const std::vector<int>& tradable = weights.tradable_;
    const int d = weights.assets(), n = static_cast<int>(tradable.size());
    int possible = 0;
    double total = 0;
    for (int i = 0; i < count; ++i) {
        const double p = probability_[i] = count == 1 ? 1 : probabilities[i];
        if (p != 0) ++possible, certain_ = first + i;
        total += value_share_[i] = p * (weights.local_ ? 1 : weights.at(step, first + i).gamma);
    }
    for (int i = 0; i < count; ++i) value_share_[i] /= total;
    gamma_ = total;
    if (possible == 1) {
        std::copy_n(weights.at(step, certain_).rho, d, rho_);
        return;
    }
    certain_ = -1;
    if (d == 1) {  // apart, since it may run once a point
        double m = 0, b = 0;
        for (int s = 0; s < count; ++s) {
            const StateWeights own = weights.at(step, first + s);
            m += probability_[s] * *own.first_moment, b += probability_[s] * *own.second_moment;
        }
        factor_[0] = b, rho_[0] = m / b;
        return;
    }
    std::fill_n(rho_, d, 0.0);
    std::fill_n(factor_, n * n, 0.0);
    for (int s = 0; s < count; ++s) {
        const StateWeights own = weights.at(step, first + s);
        for (int i = 0; i < n; ++i) {
            rho_[i] += probability_[s] * own.first_moment[tradable[i]];
            const double* row = own.second_moment + tradable[i] * d;
            for (int j = 0; j <= i; ++j) factor_[i * n + j] += probability_[s] * row[tradable[j]];
        }
    }
    if (n > 2) factorise(n, factor_);
    solve(rho_);
    for (int i = n; i-- > 0;) std::swap(rho_[i], rho_[tradable[i]]);  // to their assets' places
}

// With a state for each point this runs once a point, and a general solver would double its time.
void StateMix::solve(double* x) const {
    const int n = static_cast<int>(weights_.tradable_.size());
    if (n > 2) return substitute(n, factor_, x);
    if (n == 2) {
        const double slope = factor_[2] / factor_[0];
        x[1] = (x[1] - slope * x[0]) / (factor_[3] - slope * factor_[2]);
        x[0] -= factor_[2] * x[1];
    }
    x[0] /= factor_[0];
}

double StateMix::add(int i, double value, const double* money, double* gains) const {
    const StateWeights own = weights_.at(step_, first_ + i);
    const int d = weights_.assets();
    for (const int a : weights_.tradable_) {
        const double* row = own.second_moment + a * d;
        *gains++ +=
            probability_[i] * std::inner_product(row, row + d, money, own.first_moment[a] * value);
    }
    return value_share_[i] * value;
}

void StateMix::neutral_money(double* gains, double value, double* money) const {
    solve(gains);
    std::fill_n(money, weights_.assets(), 0.0);
    for (const int a : weights_.tradable_) money[a] = *gains++ - rho_[a] * value;
}

void StateMix::write(const double* spot, double value, const double* shares, const Answer& answer,
                     std::size_t point) const {
    const int d = weights_.assets();
    if (answer.value) answer.value[point] = value;
    if (answer.gamma) answer.gamma[point] = gamma_ * std::exp(weights_.log_scale(step_));
    for (int a = 0; a < d; ++a) {
        if (answer.rho) answer.rho[point * d + a] = rho_[a];
        if (answer.neutral) answer.neutral[point * d + a] = shares[a];
        if (answer.alpha) answer.alpha[point * d + a] = shares[a] + rho_[a] * value / spot[a];
    }
}

double StateMix::mean_square(const double* errors, const double* values) const {
    const double capital = std::inner_product(values, values + count_, value_share_, 0.0);
    double total = 0;
    for (int i = 0; i < count_; ++i)
        total += probability_[i] *
                 (errors[i] + weights_.gap_weight(step_, first_ + i) * square(values[i] - capital));
    return total;
}

}  // namespace quadhedge::detail
