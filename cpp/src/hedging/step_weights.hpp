// The part of the recursion that does not depend on prices, for a finite number of states and any
// number of assets. The letters are those of one_step.hpp.
#pragma once

#include <algorithm>

#include "hedging/one_step.hpp"
#include "hedging/solution.hpp"

namespace quadhedge::detail {

/// Simple returns under a measure of total `mass`. Central moments do not cancel as raw ones do
/// when the volatility is small.
struct WeightedReturns {
    explicit WeightedReturns(int assets)
        : mean(Column::Zero(assets)), covariance(Matrix::Zero(assets, assets)) {}

    /// Compounds with the independent returns `other`.
    void compound(const WeightedReturns& other);
    /// Becomes the mixture of `parts` with these chances.
    void blend(const std::vector<WeightedReturns>& parts, const double* chances);

    double mass = 1;
    Column mean;
    Matrix covariance;
};

/// The model, for the methods that take random walks and seen regimes. Fails on any other.
const Regimes& seen_regimes(const Problem& problem);

/// [move][regime]: the chances after each number of moves, from the state at date 0.
Matrix regime_chances(const Regimes& model, const Timeline& timeline);

/// Step k leads from date k to date k + 1, and `state` is the one known at date k.
///
/// Since γ underflows, the γ', γ, m and B of a step are all divided by exp(log_scale(step)), which
/// cancels in the value and the position. For a local problem γ' is 1 at every step.
class StepWeights {
  public:
    /// Sets `returns` [state] to those of the prices over one step, weighted by `next_gamma`.
    using Transition =
        std::function<void(const double* next_gamma, std::vector<WeightedReturns>& returns)>;
    /// Fails where a portfolio has no risk (the paper's Lemma 2.1.1): with the message `riskless`,
    /// or if that is null by naming the assets.
    StepWeights(const Problem& problem, int states, const Transition& transition,
                const char* riskless = nullptr);
    /// With the exact moments of the problem's regimes.
    explicit StepWeights(const Problem& problem);

    int states() const { return states_; }
    int assets() const { return assets_; }
    double log_scale(int step) const { return log_scale_[step]; }
    /// γ' where the step ends in `state`. The largest is 1.
    double next_gamma(int step, int state) const { return records_(step * states_ + state, 0); }
    StateWeights at(int step, int state) const {
        const double *m = &records_(step * states_ + state, 2), *b = m + 2 * assets_;
        return {m[-1], m, b, m + assets_, b + assets_ * assets_};
    }
    /// What a squared gap between value and wealth at date `step` adds to the mean square error:
    /// γ unscaled, or 1 for a local problem, whose positions never make up for the gap.
    double gap_weight(int step, int state) const {
        return local_ ? 1 : at(step, state).gamma * std::exp(log_scale(step));
    }

  private:
    friend class StateMix;
    void fill(const WeightedReturns& xi, int step, int state, const char* riskless);

    int states_, assets_;
    std::vector<int> tradable_;
    bool local_;
    Matrix records_;  // [step × state]: γ', γ, m, ρ, B and its inverse
    std::vector<double> log_scale_;
};

/// One date's hedge where only the probabilities of the states are known, by the rule of Answer.
/// Allocates nothing. Build it once for all the points that share their probabilities.
class StateMix {
  public:
    /// Of the `count` states from `first` on. A single state's probability is not read.
    StateMix(const StepWeights& weights, int step, const double* probabilities, int first,
             int count);
    StateMix(const StepWeights& weights, int step, const double* probabilities)
        : StateMix(weights, step, probabilities, 0, weights.states()) {}

    /// Returns the value at one point, and fills `shares` [asset] with the neutral position.
    /// `read(state, money)` returns a state's own value, and writes its neutral money [asset].
    template <class Read>
    double combine(const double* spot, double* shares, Read read) const {
        const int d = weights_.assets();
        double value = 0;
        if (certain_ >= 0) {
            value = read(certain_, shares);
        } else if (d == 1) {
            double gain = 0;
            for (int i = 0; i < count_; ++i) {
                if (probability_[i] == 0) continue;
                const StateWeights own = weights_.at(step_, first_ + i);
                const double worth = read(first_ + i, shares);
                value += value_share_[i] * worth;
                gain +=
                    probability_[i] * (*own.first_moment * worth + *own.second_moment * *shares);
            }
            *shares = gain / factor_[0] - rho_[0] * value;
        } else {
            double money[max_assets], gains[max_assets];
            std::fill_n(gains, d, 0.0);
            for (int i = 0; i < count_; ++i)
                if (probability_[i] != 0) value += add(i, read(first_ + i, money), money, gains);
            neutral_money(gains, value, shares);
        }
        for (int a = 0; a < d; ++a) shares[a] /= spot[a];
        return value;
    }

    /// Fills entry `point` of each output that `answer` has, from what combine() gives.
    void write(const double* spot, double value, const double* shares, const Answer& answer,
               std::size_t point) const;

    /// The mean square error from the one best capital. `errors` has that of each state from its
    /// own value in `values`. Both are discounted to date 0, and start at the state `first`.
    double mean_square(const double* errors, const double* values) const;

  private:
    /// Adds one state's share of a to `gains` [tradable asset], and returns its share of the value.
    double add(int i, double value, const double* money, double* gains) const;
    /// x = (Σ p B)⁻¹ x, over the tradable assets.
    void solve(double* x) const;
    void neutral_money(double* gains, double value, double* money) const;

    const StepWeights& weights_;
    int step_, first_, count_;
    int certain_ = -1;  // the only possible state, if there is one
    double gamma_ = 0;  // scaled
    double probability_[max_regimes], value_share_[max_regimes], rho_[max_assets];
    double factor_[max_assets * max_assets];  // Σ p B, or above two assets its Cholesky factor
};

}  // namespace quadhedge::detail
