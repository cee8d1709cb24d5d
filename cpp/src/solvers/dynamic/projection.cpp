#include "solvers/dynamic/projection.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numerics/matrix.hpp"

namespace quadhedge::detail {
namespace {

/// A variance below this share of a share's is the numerical error of the values.
constexpr double kNoise = 1e-9;
constexpr int kMostTurns = 40;

double dot(int n, const double* a, const double* b) { return std::inner_product(a, a + n, b, 0.0); }

/// Minimises x·A x − 2 b·x + ridge |x|² within |x| ≤ kMostLeverage, by raising the ridge until the
/// bound holds. The steps are Newton's on 1 / |x|, after Moré and Sorensen.
void bounded_least_squares(int n, const double* a, const double* b, double ridge, double* x) {
    double factor[kMostInstruments * kMostInstruments], again[kMostInstruments];
    for (int turn = 0; turn < kMostTurns; ++turn) {
        std::copy_n(a, n * n, factor);
        for (int i = 0; i < n; ++i) factor[i * n + i] += ridge;
        if (!(factorise(n, factor) > 0)) {  // interpolation can leave a variance just below zero
            ridge *= 10;
            continue;
        }
        std::copy_n(b, n, x);
        substitute(n, factor, x);
        const double square = dot(n, x, x), excess = std::sqrt(square) / kMostLeverage - 1;
        if (excess < 1e-6) return;
        std::copy_n(x, n, again);
        substitute(n, factor, again);
        ridge += excess * square / dot(n, x, again);
    }
    std::fill_n(x, n, 0.0);
}

}  // namespace

double project(const double* covariance, const std::vector<double>& sizes, double* position) {
    const int claims = static_cast<int>(sizes.size()), n = claims - 1;
    const double variance = covariance[0];
    std::fill_n(position, claims, 0.0);
    if (!(variance > 0)) return 0;

    // What each claim leaves once it is hedged with shares, per unit of its size.
    double delta[kMostVariables];
    for (int i = 0; i < claims; ++i) delta[i] = covariance[pair_index(i + 1, 0)] / variance;
    const auto left = [&](int i, int j) {
        return (covariance[pair_index(i + 1, j + 1)] - delta[i] * delta[j] * variance) /
               (sizes[i] * sizes[j]);
    };
    double a[kMostInstruments * kMostInstruments], b[kMostInstruments], x[kMostInstruments];
    for (int i = 0; i < n; ++i) {
        b[i] = left(i + 1, 0);
        for (int j = 0; j <= i; ++j) a[i * n + j] = a[j * n + i] = left(i + 1, j + 1);
    }
    if (n > 0) bounded_least_squares(n, a, b, kNoise * variance, x);

    double residual = left(0, 0);
    position[0] = delta[0];
    for (int i = 0; i < n; ++i) {
        residual += x[i] * (dot(n, a + i * n, x) - 2 * b[i]);
        position[i + 1] = x[i] * sizes[0] / sizes[i + 1];
        position[0] -= position[i + 1] * delta[i + 1];
    }
    return std::max(residual, 0.0) * sizes[0] * sizes[0];
}

}  // namespace quadhedge::detail
