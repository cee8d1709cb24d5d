// The prices at which a band is solved, for each date and state.
#pragma once

#include "solvers/costs/step_law.hpp"

namespace quadhedge::detail {

/// Four successive nodes, with Catmull and Rom's weights. Their interpolant has a continuous slope,
/// so steps that are short beside the spacing still diffuse at the right rate.
struct Stencil {
    std::size_t first;
    double weight[4];
};

/// Evenly spaced log prices, counted from the forward price of their date.
struct PriceAxis {
    double reach;       ///< covered on each side; one more node lies beyond
    double density;     ///< nodes per unit of log price
    std::size_t count;  ///< of nodes
    std::size_t start;  ///< the index of the first among all the nodes of its date
    double variance;    ///< of the return from its date and state to maturity

    double node(std::size_t i) const { return (static_cast<double>(i) - 1) / density - reach; }
    /// A price beyond the reach counts as the nearest within it.
    Stencil stencil(double x) const {
        const double place = (std::min(std::max(x, -reach), reach) + reach) * density;
        const int cell = std::min(static_cast<int>(place), static_cast<int>(count) - 4);
        const double t = place - cell, s = 1 - t, bend = -t * s / 2;
        return {start + cell, {bend * s, s - bend * (2 - 3 * t), t - bend * (2 - 3 * s), bend * t}};
    }
};

class PriceGrid {
  public:
    /// `kinked` [phase][date] says whether the claim has an event there, up to maturity.
    PriceGrid(const Timeline& timeline, const StateGrid& states, const StepLaws& laws,
              const std::vector<std::vector<bool>>& kinked);

    /// One for each state.
    const PriceAxis* axes(int date, int phase) const { return &axes_[date][phase * states_]; }
    /// Over all the phases and states.
    std::size_t nodes(int date) const {
        return axes_[date].back().start + axes_[date].back().count;
    }
    /// The log price from which a date's axes are counted.
    double log_forward(int date) const { return log_forward_[date]; }
    /// The same before that date's fall by a cash dividend.
    double log_arrival(int date) const { return log_arrival_[date]; }
    /// The largest ratio of a spacing to the one that was wanted, among the likely states.
    double coarseness() const { return coarseness_; }

  private:
    int states_;
    std::vector<std::vector<PriceAxis>> axes_;  // [date][phase][state]
    std::vector<double> log_forward_, log_arrival_;
    double coarseness_ = 1;
};

}  // namespace quadhedge::detail
