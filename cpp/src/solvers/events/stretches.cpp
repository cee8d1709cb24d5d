#include "solvers/events/stretches.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/special.hpp"

namespace quadhedge::detail {

void Stretches::add_ended(const std::vector<Curve>& curves, const Axis& axis) {
    for (const Curve& curve : curves) {
        for (auto piece = curve.pieces.begin(); piece != curve.pieces.end(); ++piece) {
            if (piece->curve) continue;
            const double to = piece + 1 == curve.pieces.end() ? kInfinity : piece[1].from;
            add(std::exp(piece->from - axis.cell), std::exp(to + axis.cell));
        }
        if (curve.truncated) add(0, axis.levels[0]), add(axis.levels[axis.size - 1], kInfinity);
    }
}

void Stretches::add(const Stretches& others) {
    for (const auto& [low, high] : others.ends_) add(low, high);
}

void Stretches::add(double low, double high) {
    std::size_t apart = 0;
    for (const auto& other : ends_) {
        if (other.second < low || other.first > high) {
            ends_[apart++] = other;
        } else {
            low = std::min(low, other.first), high = std::max(high, other.second);
        }
    }
    ends_.resize(apart);
    ends_.emplace_back(low, high);
}

}  // namespace quadhedge::detail
