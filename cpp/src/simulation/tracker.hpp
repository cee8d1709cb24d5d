// What a hedger knows of its model's state along a block of paths.
#pragma once

#include <algorithm>

#include "hedging/solution.hpp"
#include "simulation/paths.hpp"

namespace quadhedge::detail {

class Tracker {
  public:
    /// `start` [path][state] is null for the problem's own state. With `shown` the hedger is told
    /// the truth where that means anything to its model; otherwise it filters the prices.
    Tracker(const Problem& problem, const Source& source, const Walker& walker, std::size_t count,
            const double* start, bool shown);

    /// Whether a rule of this problem has the same states, from the problem's own start.
    bool serves(const Problem& other) const;
    /// Takes in the walker's last move, which was part of `step`.
    void follow(int step);
    /// Replaces the states [path][state].
    void tell(const double* states) { std::copy_n(states, states_.size(), states_.begin()); }

    const double* states() const { return states_.data(); }
    std::size_t size() const { return problem_.timeline.state.size(); }

  private:
    void copy_truth();

    const Problem& problem_;
    const Walker& walker_;
    std::size_t count_;
    bool shown_;
    int span_;  // moves of the paths in one of the model's
    int pending_ = 0;
    int moves_ = 0;  // of the model, so far
    AlignedVector states_, returns_;
    std::vector<double> minus_carry_;
};

}  // namespace quadhedge::detail
