// The nodes among which a GARCH state is interpolated.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "kernels/elementary.hpp"

namespace quadhedge::detail {

/// The nodes that one state is interpolated from.
inline constexpr int kStencil = 8;

/// Nodes evenly spaced in ln h − crowding ln(layer + ln top − ln h). A cap on the state leaves a
/// boundary layer in every function of it, where the nodes must crowd.
class VarianceGrid {
  public:
    VarianceGrid(double low, double top, double spacing, double crowding = 0, double layer = 1)
        : low_(low), top_(top), log_top_(std::log(top)), crowding_(crowding), layer_(layer) {
        origin_ = stretched(std::log(low));
        const double length = stretched(log_top_) - origin_;
        size_ = std::max(static_cast<int>(std::ceil(length / spacing)) + 1, kStencil);
        density_ = (size_ - 1) / length;
    }

    int size() const { return size_; }
    double top() const { return top_; }

    /// Counted in nodes, and kept within them. `out` may be `h`.
    void place(std::size_t count, const double* h, double* out) const {
        constexpr std::size_t kChunk = 128;
        double gaps[kChunk] = {};
        for (std::size_t first = 0; first < count; first += kChunk) {
            const std::size_t part = std::min(kChunk, count - first);
            double* x = out + first;
            for (std::size_t i = 0; i < part; ++i) x[i] = std::clamp(h[first + i], low_, top_);
            elementary_kernels().log(part, x, x);
            if (crowding_ > 0) {
                for (std::size_t i = 0; i < part; ++i) gaps[i] = layer_ + log_top_ - x[i];
                elementary_kernels().log(part, gaps, gaps);
            }
            for (std::size_t i = 0; i < part; ++i)
                x[i] = std::max((x[i] - crowding_ * gaps[i] - origin_) * density_, 0.0);
        }
    }

    double place(double h) const {
        place(1, &h, &h);
        return h;
    }

    std::vector<double> states() const {
        std::vector<double> h(size_, top_);
        double x = log_top_;
        for (int i = size_ - 2; i >= 0; --i) {  // Newton's method, which convexity keeps monotone
            for (int turn = 0; turn < 8; ++turn)
                x -= (stretched(x) - origin_ - i / density_) /
                     (1 + crowding_ / (layer_ + log_top_ - x));
            h[i] = std::exp(x);
        }
        return h;
    }

  private:
    double stretched(double x) const { return x - crowding_ * std::log(layer_ + log_top_ - x); }

    double low_, top_, log_top_, crowding_, layer_, origin_ = 0, density_ = 0;
    int size_ = 0;
};

}  // namespace quadhedge::detail
