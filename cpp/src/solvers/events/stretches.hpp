// A set of levels, the price over a contract's scale, as a few intervals.
#pragma once

#include "payoffs/curve.hpp"

namespace quadhedge::detail {

class Stretches {
  public:
    /// Adds where nothing goes on in one of these curves, and a cell more on either side.
    void add_ended(const std::vector<Curve>& curves, const Axis& axis);
    void add(const Stretches& others);

    bool contains(double level) const {
        bool inside = false;
        for (const auto& [low, high] : ends_) inside |= (level >= low) & (level <= high);
        return inside;
    }

  private:
    void add(double low, double high);

    std::vector<std::pair<double, double>> ends_;  // no two overlap
};

}  // namespace quadhedge::detail
