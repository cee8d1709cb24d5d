// The recursion at a sparse set of frequencies, which tells what each date's series needs.
#pragma once

#include "solvers/convolution/recursion.hpp"

namespace quadhedge::detail {

/// A chain with its weights.
struct WeightedChain {
    WeightedChain(std::shared_ptr<const MarkovChain> states, const Problem& problem)
        : chain(std::move(states)), weights(*chain, problem) {}

    std::shared_ptr<const MarkovChain> chain;
    Weights weights;
};

/// Errors are those of the value of a unit call plus `jump` unit digitals, or a tenth of those of
/// its position, whichever is larger.
class ErrorEstimates {
  public:
    /// Looks as far as errors above `floor` remain. `coarser`, unless null, is compared with it.
    ErrorEstimates(const WeightedChain& weighted, const WeightedChain* coarser,
                   const ChainFamily& chains, const Timeline& timeline, double jump, double floor);

    /// The error that a miss of 1 in the waves from `low` to `high` can leave.
    double measure(double low, double high) const;
    /// The lowest frequency that leaves this error at most, or the highest that was looked at.
    double frequency(int date, double error) const;
    /// The same for each state alone, covered or not. They never grow from one state to the next,
    /// and are infinite unless the chains are wild.
    std::vector<double> state_frequencies(int date, double error) const;
    /// Dates with the same stage have the same state_frequencies().
    int stage(int date) const { return stages_[date]; }
    /// Whether the transform at this date has died out for good within the frequencies looked at.
    bool has_faded(int date) const { return !ripples_ && tails_.back()[date] < 1e-11; }
    /// The error of a series that ends at this frequency.
    double error(int date, double frequency) const;
    /// The estimated error of interpolating the state. That of date 0 is at the starting state.
    double state_error(int date) const { return state_errors_[date]; }
    /// The same at the starting state alone.
    double start_error(int date) const { return start_errors_[date]; }

  private:
    bool ripples_;
    double jump_;
    int states_;
    std::vector<int> stages_;                      // by date, counted from maturity
    std::vector<std::vector<float>> state_tails_;  // [frequency][stage][state], or nothing
    std::vector<double> frequencies_;
    std::vector<std::vector<float>> tails_;  // [frequency][date]: the error of ending there
    std::vector<double> state_errors_, start_errors_;
};

}  // namespace quadhedge::detail
