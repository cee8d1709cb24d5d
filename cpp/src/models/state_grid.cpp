#include "models/state_grid.hpp"

#include <cmath>

namespace quadhedge::detail {
namespace {

// The time of a solve grows with the number of nodes, and the objective lost falls with the fourth
// power of their spacing.
constexpr double kLogVarianceSpacing = 0.7;
constexpr int kDivisionsOfTwoRegimes = 6;
constexpr int kDivisionsOfThreeRegimes = 4;

}  // namespace

StateGrid StateGrid::variances(std::pair<double, double> range, double offset) {
    const double low = range.first + offset, high = range.second + offset;
    const double length = std::max(std::log(high / low), kLogVarianceSpacing);
    const int gaps = static_cast<int>(std::ceil(length / kLogVarianceSpacing));
    StateGrid grid;
    grid.offset_ = offset, grid.log_low_ = std::log(high) - length, grid.density_ = gaps / length;
    for (int i = gaps; i >= 0; --i)
        grid.nodes_.push_back({std::max(high * std::exp(-i / grid.density_) - offset, 0.0)});
    return grid;
}

// Node (i, j), with j ≤ i, gives i divisions to the regimes after the first, and j to the third.
StateGrid StateGrid::beliefs(int count) {
    StateGrid grid;
    grid.regimes_ = count;
    grid.divisions_ = count == 2 ? kDivisionsOfTwoRegimes : kDivisionsOfThreeRegimes;
    const double whole = grid.divisions_;
    for (int i = 0; i <= grid.divisions_; ++i) {
        for (int j = 0; j <= (count == 2 ? 0 : i); ++j) {
            grid.nodes_.push_back({(whole - i) / whole, (i - j) / whole, j / whole});
            grid.nodes_.back().resize(count);
        }
    }
    return grid;
}

StateGrid StateGrid::regimes(int count) {
    StateGrid grid;
    grid.regimes_ = count;
    grid.nodes_.assign(std::max(count, 1), std::vector<double>(count));
    for (int i = 0; i < count; ++i) grid.nodes_[i][i] = 1;
    return grid;
}

void StateGrid::locate_belief(const double* belief, StateStencil& mix) const {
    const double third = regimes_ == 3 ? belief[2] : 0;
    const double x = std::min(belief[1] + third, 1.0) * divisions_;
    const double y = std::min(third * divisions_, x);
    const int i = std::min(static_cast<int>(x), divisions_ - 1);
    const int j = std::min(static_cast<int>(y), i);
    const auto index = [&](int a, int b) { return regimes_ == 2 ? a : a * (a + 1) / 2 + b; };
    const double along = x - i, across = y - j;
    mix.add(index(i, j), 1 - std::max(along, across));
    mix.add(along >= across ? index(i + 1, j) : index(i, j + 1), std::abs(along - across));
    mix.add(index(i + 1, j + 1), std::min(along, across));
}

void StateGrid::locate(const double* state, StateStencil& mix) const {
    mix.count = 0;
    if (size() == 1) {
        mix.add(0, 1);
    } else if (density_ > 0) {
        const double x =
            std::clamp((std::log(*state + offset_) - log_low_) * density_, 0.0, size() - 1.0);
        const int below = std::min(static_cast<int>(x), size() - 2);
        mix.add(below, below + 1 - x);
        mix.add(below + 1, x - below);
    } else if (divisions_ > 0) {
        locate_belief(state, mix);
    } else {
        for (int i = 0; i < regimes_; ++i) mix.add(i, state[i]);
    }
}

}  // namespace quadhedge::detail
