#include "models/state_grid.hpp"

namespace quadhedge::detail {
namespace {

// The time of a solve grows with the number of nodes, and the objective lost falls with the fourth
// power of their spacing.
constexpr double kLogVarianceSpacing = 0.7;
constexpr int kDivisionsOfTwoRegimes = 6;
constexpr int kDivisionsOfThreeRegimes = 4;

}  // namespace

StateGrid::StateGrid(const Solution& costless) : kind_(costless.problem().dynamics->state_kind()) {
    if (kind_ == StateKind::variance) {
        const auto [low, high] = costless.diagnostics().state_range.value();
        place_variances(low, high);
        return;
    }
    regimes_ = costless.problem().dynamics->state_size();
    if (kind_ == StateKind::belief && regimes_ > 1) {
        place_beliefs();
        return;
    }
    nodes_.assign(std::max(regimes_, 1), std::vector<double>(regimes_));
    for (int i = 0; i < regimes_; ++i) nodes_[i][i] = 1;
}

void StateGrid::place_variances(double low, double high) {
    const double length = std::max(std::log(high / low), kLogVarianceSpacing);
    const int gaps = static_cast<int>(std::ceil(length / kLogVarianceSpacing));
    log_low_ = std::log(high) - length;
    density_ = gaps / length;
    for (int i = gaps; i >= 0; --i) nodes_.push_back({high * std::exp(-i / density_)});
}

// Node (i, j), with j ≤ i, gives i divisions to the regimes after the first, and j to the third.
void StateGrid::place_beliefs() {
    divisions_ = regimes_ == 2 ? kDivisionsOfTwoRegimes : kDivisionsOfThreeRegimes;
    const double whole = divisions_;
    for (int i = 0; i <= divisions_; ++i) {
        for (int j = 0; j <= (regimes_ == 2 ? 0 : i); ++j) {
            nodes_.push_back({(whole - i) / whole, (i - j) / whole, j / whole});
            nodes_.back().resize(regimes_);
        }
    }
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
    } else if (kind_ == StateKind::variance) {
        const double x = std::clamp((std::log(*state) - log_low_) * density_, 0.0, size() - 1.0);
        const int below = std::min(static_cast<int>(x), size() - 2);
        mix.add(below, below + 1 - x);
        mix.add(below + 1, x - below);
    } else if (kind_ == StateKind::belief) {
        locate_belief(state, mix);
    } else {
        for (int i = 0; i < regimes_; ++i) mix.add(i, state[i]);
    }
}

}  // namespace quadhedge::detail
