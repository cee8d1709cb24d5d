// Fourier series of the value and of its slope: storing them, summing them, reading their splines.
#pragma once

#include "kernels/dispatch.hpp"

namespace quadhedge::detail {

/// The coefficients of γ C and of a at kLanes successive frequencies.
struct Terms {
    Lanes value, slope;
};

/// The same in single precision.
struct alignas(64) CompactTerms {
    float value_re[kLanes], value_im[kLanes], slope_re[kLanes], slope_im[kLanes];
};

/// For each lane of a block, the weights of the samples that it is interpolated from.
struct alignas(64) PointWeights {
    double of[kSamples][kLanes];
};

inline constexpr int kSplineOrder = 8;

/// Each point is interpolated over `width` states from its `first`. A step of 0 shares one stencil.
struct Stencils {
    int width;
    std::size_t step;
    const int* first;
    const double* weights;
    /// Unless null, point i has the stencil number chosen[i].
    const int* chosen = nullptr;
};

/// A `taper` of 1 / n leaves the first n / 2 terms whole, and fades the rest out smoothly by term
/// n. A taper of 0 leaves all whole.
struct SeriesKernels {
    /// Writes unit × (value[i], slope[i]) to the series of Terms at out[i], from its term number
    /// `term` on.
    void (*keep)(int states, const Lanes* value, const Lanes* slope, double unit, double term,
                 double taper, unsigned char* const* out);
    /// The same to series of CompactTerms.
    void (*keep_compact)(int states, const Lanes* value, const Lanes* slope, double unit,
                         double term, double taper, unsigned char* const* out);
    /// Re Σ terms[j] exp(2πi j turns), for the value and for the slope. `terms` starts with block
    /// number `first`.
    void (*sum)(std::size_t first, std::size_t blocks, const Terms* terms, double turns,
                double taper, double* out);
    void (*sum_compact)(std::size_t first, std::size_t blocks, const CompactTerms* terms,
                        double turns, double taper, double* out);
    /// out[b] = Σ weights[s] × terms[2 s + b], over `count` states with two blocks each.
    void (*mix)(int count, const double* weights, const Terms* terms, Terms* out);
    void (*mix_compact)(int count, const double* weights, const CompactTerms* terms, Terms* out);
    /// The weights at kLanes `places`, among `points` with these barycentric `factors`. A negative
    /// place gets none.
    void (*weigh)(const double* places, const double* points, const double* factors,
                  PointWeights& out);
    /// out[b] = factors[b] × the two blocks of `samples` under weights[b]. With `adds`, the first
    /// block is added to what `out` holds.
    void (*interpolate)(std::size_t blocks, const PointWeights* weights, const Terms* samples,
                        const Lanes* factors, bool adds, Terms* out);
    /// The same for the slope alone.
    void (*interpolate_slope)(std::size_t blocks, const PointWeights* weights, const Terms* samples,
                              const Lanes* factors, bool adds, Terms* out);
    /// out = unit × terms
    void (*widen)(std::size_t blocks, const CompactTerms* terms, double unit, Terms* out);
    /// B-splines at `places`, counted in cells from 0. A state's table is `stride` coefficients of
    /// the value and then as many of the slope.
    void (*spline)(std::size_t count, const double* places, const Stencils& stencils,
                   const double* table, std::size_t stride, double* value, double* slope);
    /// The same in single precision, where a state's table is `stride` pairs of those two.
    void (*paired_spline)(std::size_t count, const double* places, const Stencils& stencils,
                          const float* table, std::size_t stride, double* value, double* slope);
};

QUADHEDGE_DECLARE_KERNELS(SeriesKernels, series_kernels)

}  // namespace quadhedge::detail
