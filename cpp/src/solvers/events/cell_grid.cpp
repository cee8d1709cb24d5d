#include "solvers/events/cell_grid.hpp"

#include <algorithm>

#include "kernels/elementary.hpp"
#include "numerics/chebyshev.hpp"
#include "numerics/panels.hpp"
#include "numerics/special.hpp"

namespace quadhedge::detail {
namespace {

/// Of the Gaussian that ends the sinc, in cells. A wider one passes more waves, and reaches
/// further.
constexpr double kDeviation = 3.7;
/// Chebyshev's points in the gap, between which the weights are interpolated.
constexpr int kGaps = 12;

struct Tabulated {
    Tabulated() {
        const Quadrature rule = gauss_legendre(10);
        const auto integral = [&](double from, double to) {
            double sum = 0;
            for (std::size_t q = 0; q < rule.nodes.size(); ++q) {
                const double t = from + (to - from) * rule.nodes[q];
                sum += rule.weights[q] * std::sin(kPi * t) / (kPi * t) *
                       std::exp(-square(t / kDeviation) / 2);
            }
            return sum * (to - from);
        };
        for (int p = 0; p < kGaps; ++p) {
            const double gap = chebyshev<kGaps>().places[p];
            // The step is 1/2 at its middle.
            double above = integral(0, gap) - 0.5, below = integral(0, gap - 1) + 0.5;
            for (int node = 0; node < kCutReach; ++node) {
                weights[p][kCutReach + node] = above;
                weights[p][kCutReach - 1 - node] = below;
                above += integral(gap + node, gap + node + 1);
                below += integral(gap - 1 - node, gap - 2 - node);
            }
        }
    }

    double weights[kGaps][2 * kCutReach];
};

/// The band-limited step less the sharp one, on the nodes −kCutReach to kCutReach − 1. The step
/// lies `gap` of a cell, from 0 to 1, before node 0.
std::array<double, 2 * kCutReach> cut_weights(double gap) {
    static const Tabulated table;
    double shares[kGaps];
    barycentric(kGaps, chebyshev<kGaps>().places, chebyshev<kGaps>().factors, gap, shares);
    std::array<double, 2 * kCutReach> weights{};
    for (int p = 0; p < kGaps; ++p)
        for (int node = 0; node < 2 * kCutReach; ++node)
            weights[node] += shares[p] * table.weights[p][node];
    return weights;
}

}  // namespace

CellGrid::CellGrid(int size, double period, double damping)
    : fft_(size), period_(period), origin_(0) {
    const auto powers = [&](double exponent) {
        AlignedVector values(size);
        for (int m = 0; m < size; ++m) values[m] = exponent * period * m / size;
        elementary_kernels().exp(size, values.data(), values.data());
        return values;
    };
    levels_ = growth_ = powers(1), undamped_ = powers(damping), damped_ = powers(-damping);
}

void CellGrid::move_to(double origin) {
    if (origin == origin_) return;
    origin_ = origin;
    const double lowest = std::exp(origin);
    for (std::size_t m = 0; m < levels_.size(); ++m) levels_[m] = lowest * growth_[m];
}

void CellGrid::join(const std::vector<Curve>& curves, int index, const Line& inner, double* first,
                    double* second) const {
    const auto write = [&](const Piece& piece, int from, int to, const double* shares,
                           double sign) {
        const Curve* curve = piece.curve ? &curves[*piece.curve] : nullptr;
        sample_kernels().to_series(
            points(from, to),
            {piece.cash.constant - inner.constant, piece.cash.slope - inner.slope, piece.risk,
             curve ? curve->value.data() + from : nullptr,
             curve && second ? curve->risk.data() + from : nullptr},
            shares, sign, first + from, second ? second + from : nullptr);
    };
    const Axis at = axis();
    const std::vector<Piece>& pieces = curves[index].pieces;
    for (std::size_t p = 0; p < pieces.size(); ++p)
        write(pieces[p], at.above(pieces[p].from),
              p + 1 < pieces.size() ? at.above(pieces[p + 1].from) : size(), nullptr, 1);
    for (std::size_t p = 1; p < pieces.size(); ++p) {
        const int cut = at.above(pieces[p].from);
        if (cut == 0 || cut == size()) continue;
        const auto weights = cut_weights((at[cut] - pieces[p].from) / at.cell);
        const int from = std::max(cut - kCutReach, 0), to = std::min(cut + kCutReach, size());
        write(pieces[p], from, to, &weights[from - cut + kCutReach], 1);
        write(pieces[p - 1], from, to, &weights[from - cut + kCutReach], -1);
    }
}

}  // namespace quadhedge::detail
