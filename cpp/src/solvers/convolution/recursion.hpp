// The recursions of one_step.hpp on a chain. The engine carries γ C, which is linear in the claim:
//
//     a = E[ξ γ' C']        γ C = E[γ' C'] − ρ a                                      (2.2.2)
//
// On the wave exp(z x), each of those two expectations is a matrix. The code calls γ C `value`, and
// a `slope`.
#pragma once

#include "chains/chain.hpp"

namespace quadhedge::detail {

/// A position may be ten times as far off as a value that is counted in spots.
inline constexpr double kPositionShare = 0.1;

/// The share of a sum's size that rounding may have spoilt by date 0.
inline double rounding_share(const Timeline& timeline) {
    return 2e-16 * (timeline.total_moves() + 8);
}

using ByLane = Eigen::Array<double, kLanes, 1>;

/// 1 in every lane.
inline Lanes unit_lanes() {
    Lanes ones{};
    ByLane::Map(ones.re) = 1;
    return ones;
}

inline double absolute_sum(const Lanes& terms) {
    double sum = 0;
    for (int lane = 0; lane < kLanes; ++lane)
        sum += std::abs(terms.re[lane]) + std::abs(terms.im[lane]);
    return sum;
}

/// sum += factor × terms
inline void add_scaled(double factor, const Lanes& terms, Lanes& sum) {
    for (int lane = 0; lane < kLanes; ++lane) {
        sum.re[lane] += factor * terms.re[lane];
        sum.im[lane] += factor * terms.im[lane];
    }
}

/// A block of waves on its way back from maturity, with an entry per state.
class Block {
  public:
    Block(const MarkovChain& chain, const Timeline& timeline);

    /// Starts at maturity, with a value of 1. The frequencies must not fall from lane to lane.
    /// If `rounded`, it may take its steps in single precision, and then takes either step() or
    /// expect() until the next start.
    void start(const Lanes& z, const Transform& transform = {}, bool rounded = false);
    void step(const StepBack& back);
    /// From the next step on, the states from `count` on are zero and cost nothing. Only start(),
    /// clear() and add() may then write to them.
    void keep_states(int count);
    /// One step back as a plain expectation, at half the cost. It leaves slope() undefined.
    /// `jump` is the variance of the step's earnings jump.
    void expect(double jump);
    /// The transpose of that: one step forward, where value() holds a law over the states.
    void advance(double jump);
    /// Sets every state's value to zero.
    void clear();
    /// Adds factor × by_state[i] × terms to the value of each state i.
    void add(const Lanes& terms, const double* by_state, double factor);
    /// Adds `terms` to the value of one state.
    void add(int state, const Lanes& terms) {
        in_use_ = std::max(in_use_, state + 1);
        ByLane::Map(value()[state].re) += ByLane::Map(terms.re);
        ByLane::Map(value()[state].im) += ByLane::Map(terms.im);
    }

    Lanes* value() { return lanes_.get(); }
    Lanes* slope() { return lanes_.get() + band_.size; }
    int alive() const { return band_.alive; }

  private:
    /// Multiplies every state's value by the transform of an earnings jump.
    void add_jump(double variance);
    void step_with_jump(const StepBack& back);
    /// The band of the next step, less the states that are zero both before and after it.
    Band next_band();

    const MarkovChain& chain_;
    Lanes z_{};
    int moves_;
    Band band_;
    int rows_ = 0;         // that the transform has
    int in_use_ = 0;       // the states from this one on are zero
    bool narrow_ = false;  // whether keep_states() has been called
    std::unique_ptr<Entry[]> entries_;
    bool rounded_ = false, plain_ = false;  // the second once the rounded entries have lost D
    std::unique_ptr<RoundedEntry[]> rounded_entries_;
    std::vector<int> rounded_band_;  // its first columns, and then its offsets
    std::unique_ptr<Lanes[]> lanes_;
};

/// All that does not depend on the price, by date and state. γ underflows over a long horizon, so
/// each date's γ and γ C are kept divided by exp(log_scale(date)), and m, B and a by the next
/// date's factor.
class Weights {
  public:
    Weights(const MarkovChain& chain, const Problem& problem);

    /// This one goes on to maturity, where it is 1.
    const double* gamma(int date) const {
        return date < gamma_.rows() ? gamma_.row(date).data() : ones_.data();
    }
    const double* first_moment(int date) const { return m_.row(date).data(); }
    const double* second_moment(int date) const { return b_.row(date).data(); }
    double log_scale(int date) const { return log_scale_[date]; }
    /// The step from date + 1 back to `date`.
    StepBack hedged(int date) const {
        return {excess_[date], rho_.row(date).data(), scale_.row(date).data(), jumps_[date]};
    }

    /// Whether γ stays so near 1 that the products of a step lose no digits to one another.
    bool mild() const;
    /// Empty unless γ has lost its digits, in which case nothing else is valid.
    const std::string& failure() const { return failure_; }

  private:
    Matrix gamma_, m_, b_, rho_, scale_;
    std::vector<double> excess_, jumps_, log_scale_, ones_;
    std::string failure_;
};

/// A rough time for one block's transform and its way back over `steps` steps.
double block_seconds(const MarkovChain& chain, const Timeline& timeline, double steps,
                     double frequency = 0);
/// The same for the first `blocks` blocks of a series.
double series_seconds(const MarkovChain& chain, const Timeline& timeline, double steps,
                      double spacing, double blocks);
/// The rough time that one series may take. Past it the series is cut short, with a warning if that
/// shows. It is counted, never measured, so that a solve repeats exactly.
inline double time_budget(const Timeline& timeline) { return 2.5 + 0.01 * timeline.total_moves(); }

/// Starts each of the first `count` blocks of z = damping + i spacing j, and hands it to `work`
/// with its index, on threads where that pays. A block takes about `steps` steps. Those from the
/// frequency `rounded_from` on are started as rounded.
void for_blocks(const MarkovChain& chain, const Timeline& timeline, double damping, double spacing,
                std::size_t count, double steps,
                const std::function<void(Block&, std::size_t)>& work,
                double rounded_from = kInfinity);

}  // namespace quadhedge::detail
