// Expectations over one step, of any functions that are sampled on a window of log prices.
#pragma once

#include "solvers/convolution/discretisation.hpp"

namespace quadhedge::detail {

/// Evenly spaced values of y, the log price less the carry since date 0. It moves by the model's
/// return. The samples fade out towards both ends, so that the window can wrap around.
class PriceWindow {
  public:
    /// It covers `low` to `high`, with cells of about `spacing` and at most `most_cells` of them.
    PriceWindow(double low, double high, double spacing, int most_cells);

    int cells() const { return cells_; }
    double at(double cell) const { return origin_ + spacing_ * cell; }
    double place(double y) const { return (y - origin_) / spacing_; }
    bool covers(double y) const { return y >= low_ && y <= high_; }
    /// What a cell's sample must be multiplied by, before `expect`.
    double weight(int cell) const { return weights_[cell]; }

    /// From `functions` weighted functions [state][function][cell] of the date after `step`, their
    /// expectations from each state and cell of `step`, in place. All share one unknown factor for
    /// each cell: divide by the expectation of 1.
    void expect(const Discretisation& grid, int step, int functions, double* samples) const;

  private:
    double low_, high_, origin_, spacing_;
    int cells_;
    std::vector<double> weights_;
};

}  // namespace quadhedge::detail
