// One step of a model from one state, as a few dozen outcomes with positive probabilities.
//
// The outcomes are the means of cells into which draws from the model are sorted, so any model that
// can be simulated has them, however many moves a step has. Their noise of a few parts in a
// thousand moves the band by as much, and the objective by the square of that.
#pragma once

#include "hedging/solution.hpp"
#include "models/state_grid.hpp"

namespace quadhedge::detail {

struct StepOutcome {
    double probability = 0;
    double gain = 0;      ///< the discounted return ξ, scaled so that its mean is zero
    double log_gain = 0;  ///< ln(1 + ξ)
    std::vector<double> state;
    StateStencil mix;  ///< of `state`
};

struct StepLaw {
    std::vector<StepOutcome> outcomes;
    double drift = 0;     ///< the logarithm of the mean growth that was taken out
    double variance = 0;  ///< of ξ
    /// The variance of a Gaussian with the same mean absolute ξ, which rare jumps hardly raise.
    double usual_variance = 0;
};

/// For each state, `own` of its law plus the mean of `later` at the next state.
std::vector<double> add_step(const std::vector<StepLaw>& laws, double StepLaw::* own,
                             const std::vector<double>& later);

/// A law for each node of the states. They have no drift, so only an earnings jump makes a step's
/// differ from the usual ones.
class StepLaws {
  public:
    StepLaws(const Problem& problem, const StateGrid& states);

    const std::vector<StepLaw>& usual() const { return usual_; }
    /// From date `step` to the next.
    const std::vector<StepLaw>& at(int step) const {
        const auto found = with_jump_.find(step + 1);
        return found == with_jump_.end() ? usual_ : found->second;
    }

  private:
    std::vector<StepLaw> usual_;
    std::map<int, std::vector<StepLaw>> with_jump_;  // by earnings date
};

}  // namespace quadhedge::detail
