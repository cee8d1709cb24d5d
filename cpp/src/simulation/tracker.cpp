#include "simulation/tracker.hpp"

#include <algorithm>

#include "models/earnings.hpp"

namespace quadhedge::detail {

Tracker::Tracker(const Problem& problem, const Source& source, const Walker& walker,
                 std::size_t count, const double* start, bool shown)
    : problem_(problem),
      walker_(walker),
      count_(count),
      shown_((shown || problem.dynamics->shows_truth()) && source.dynamics &&
             problem.dynamics->shares_states(*source.dynamics)),
      span_(source.timeline.moves / problem.timeline.moves),
      states_(count * size()) {
    if (size() == 0) return;
    returns_.resize(count * problem.timeline.assets);
    minus_carry_.resize(problem.timeline.assets);
    if (shown_) {
        copy_truth();
    } else if (start) {
        std::copy_n(start, states_.size(), states_.begin());
    } else {
        add_to_rows(problem.timeline.state, states_);
    }
}

bool Tracker::serves(const Problem& other) const {
    const Timeline &a = problem_.timeline, &b = other.timeline;
    return &problem_ == &other ||
           (problem_.dynamics == other.dynamics && a.state == b.state && a.rate == b.rate &&
            a.dividend == b.dividend && a.dividend_by_step == b.dividend_by_step &&
            a.earnings == b.earnings);
}

void Tracker::follow(int step) {
    if (size() == 0) return;
    if (shown_) return copy_truth();
    const double* moved = walker_.returns();
    for (std::size_t i = 0; i < returns_.size(); ++i) returns_[i] += moved[i];
    if (++pending_ < span_) return;
    for (int j = 0; j < problem_.timeline.assets; ++j)
        minus_carry_[j] = -problem_.timeline.carry(step, j);
    add_to_rows(minus_carry_, returns_);
    const bool ends_step = ++moves_ % problem_.timeline.moves == 0;
    const double jump = ends_step ? problem_.timeline.jump_variance(step + 1) : 0;
    observe_with_jump(*problem_.dynamics, problem_.timeline.dt, jump, count_, returns_.data(),
                      states_.data());
    std::fill(returns_.begin(), returns_.end(), 0.0);
    pending_ = 0;
}

void Tracker::copy_truth() { problem_.dynamics->reveal(count_, walker_.truth(), states_.data()); }

}  // namespace quadhedge::detail
