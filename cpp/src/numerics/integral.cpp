#include "numerics/integral.hpp"

#include <algorithm>
#include <array>

#include "numerics/fft.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail {
namespace {

// With six cells to the shortest wave, the Gaussian's cut and its aliases are both below 1e-15.
constexpr std::size_t kCellsPerMode = 6;
constexpr int kHalfWidth = 14;
constexpr double kVariance = 2.7;  // in cells squared

constexpr int kPoints = 16;
constexpr double kPanelTurns = 1.5;

}  // namespace

FourierIntegral::FourierIntegral(double origin, double period, std::size_t modes)
    : origin_(origin),
      period_(period),
      modes_(modes),
      grid_(fft_size(std::max<std::size_t>(kCellsPerMode * modes, 4 * kHalfWidth))) {}

void FourierIntegral::add(double low, double high, const std::function<double(double)>& f) {
    static const Quadrature rule = gauss_legendre(kPoints);
    const double turns = (high - low) / period_ * static_cast<double>(modes_);
    const int parts = static_cast<int>(std::ceil(std::max(turns / kPanelTurns, high - low)));
    for (int part = 0; part < parts; ++part) {
        if (part % 1024 == 1023) poll();
        const double width = (high - low) / parts;
        for (int q = 0; q < kPoints; ++q) {
            const double x = low + (part + rule.nodes[q]) * width;
            spread(x, rule.weights[q] * width * f(x));
        }
    }
}

void FourierIntegral::spread(double x, double mass) {
    static const auto bell = [] {
        std::array<double, kHalfWidth + 1> values{};
        for (int i = 0; i <= kHalfWidth; ++i) values[i] = std::exp(-i * i / (2 * kVariance));
        return values;
    }();
    const int size = static_cast<int>(grid_.size());
    const double place = (x - origin_) / period_ * size, cell = std::floor(place + 0.5);
    const double gap = place - cell, up = std::exp(gap / kVariance), down = 1 / up;
    double above = mass * std::exp(-gap * gap / (2 * kVariance)), below = above;
    int right = static_cast<int>(cell) % size, left = right;
    grid_[right] += above;
    for (int i = 1; i <= kHalfWidth; ++i) {
        right = right + 1 == size ? 0 : right + 1;
        left = left == 0 ? size - 1 : left - 1;
        grid_[right] += (above *= up) * bell[i];
        grid_[left] += (below *= down) * bell[i];
    }
}

std::vector<Complex> FourierIntegral::result() const {
    std::vector<Complex> spectrum(grid_.size() / 2 + 1);
    forward_fft({grid_.size()}, 1, grid_.data(), spectrum.data());
    spectrum.resize(modes_);
    for (std::size_t j = 0; j < modes_; ++j) {
        const double angle = 2 * kPi * static_cast<double>(j) / static_cast<double>(grid_.size());
        spectrum[j] *= std::exp(kVariance * angle * angle / 2) / std::sqrt(2 * kPi * kVariance);
    }
    return spectrum;
}

}  // namespace quadhedge::detail
