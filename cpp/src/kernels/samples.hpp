// Arithmetic on a contract's curve, sampled on a grid of log prices, on either side of an event.
#pragma once

#include "kernels/dispatch.hpp"

namespace quadhedge::detail {

/// Successive points of the grid.
struct GridPoints {
    std::size_t count;
    const double* levels;    ///< the price
    const double* undamped;  ///< from a series to what it stands for
    const double* damped;    ///< the reciprocal of that
};

/// A value of constant + slope × level, and a risk of `risk` × level². Those of `value` and `risks`
/// are added, unless they are null.
struct SampledPiece {
    double constant, slope, risk;
    const double *value, *risks;
};

struct SampleKernels {
    /// value = scale × undamped × value + constant + slope × level
    void (*to_value)(const GridPoints& points, double scale, double constant, double slope,
                     double* value);
    /// squares = undamped² (by_squares × squares − by_slope × slope² − by_value × value²)
    void (*to_risk)(const GridPoints& points, double by_squares, double by_slope, double by_value,
                    const double* slope, const double* value, double* squares);
    /// Writes a piece's damped value to `first`, and unless `second` is null its damped square plus
    /// risk. With `shares`, it adds `sign` times these shares of them instead.
    void (*to_series)(const GridPoints& points, const SampledPiece& piece, const double* shares,
                      double sign, double* first, double* second);
    /// The first of `count` points at which constant + slope × level > value is not `exceeds`, or
    /// else `count`.
    std::size_t (*first_change)(std::size_t count, const double* levels, double constant,
                                double slope, const double* value, bool exceeds);
};

QUADHEDGE_DECLARE_KERNELS(SampleKernels, sample_kernels)

}  // namespace quadhedge::detail
