// Complex vectors, and the point on the unit circle. For the kernels' source files only.
#pragma once

#include "kernels/simd.hpp"

namespace quadhedge::detail::QUADHEDGE_ISA {

inline constexpr int kVectors = kLanes / kWidth;

struct Wave {
    Vec re{0.0}, im{0.0};
};

XSIMD_INLINE Wave load(const Lanes& from, int part) {
    return {load(from.re + part * kWidth), load(from.im + part * kWidth)};
}

XSIMD_INLINE void store(Lanes& to, int part, Wave w) {
    store(to.re + part * kWidth, w.re);
    store(to.im + part * kWidth, w.im);
}

XSIMD_INLINE Vec widened(const float* from) {
    double wide[kWidth];
    for (int lane = 0; lane < kWidth; ++lane) wide[lane] = from[lane];
    return load(wide);
}

XSIMD_INLINE Wave operator+(Wave a, Wave b) { return {a.re + b.re, a.im + b.im}; }
XSIMD_INLINE Wave operator*(Vec a, Wave b) { return {a * b.re, a * b.im}; }
XSIMD_INLINE Wave operator*(Wave a, Wave b) {
    return {xsimd::fnma(a.im, b.im, a.re * b.re), xsimd::fma(a.im, b.re, a.re * b.im)};
}

/// a b + c
XSIMD_INLINE Wave fused(Vec a, Wave b, Wave c) {
    return {xsimd::fma(a, b.re, c.re), xsimd::fma(a, b.im, c.im)};
}
XSIMD_INLINE Wave fused(Wave a, Wave b, Wave c) {
    return {xsimd::fnma(a.im, b.im, xsimd::fma(a.re, b.re, c.re)),
            xsimd::fma(a.im, b.re, xsimd::fma(a.re, b.im, c.im))};
}

/// exp(2πi turns), from Taylor's series at a quarter of the angle. It needs no branch.
XSIMD_INLINE Wave circle(Vec turns) {
    const Vec x = (turns - xsimd::nearbyint(turns)) * 1.57079632679489661923, xx = x * x;
    constexpr double sine[] = {1.0 / 355687428096000,
                               -1.0 / 1307674368000,
                               1.0 / 6227020800,
                               -1.0 / 39916800,
                               1.0 / 362880,
                               -1.0 / 5040,
                               1.0 / 120,
                               -1.0 / 6,
                               1.0};
    constexpr double cosine[] = {1.0 / 20922789888000,
                                 -1.0 / 87178291200,
                                 1.0 / 479001600,
                                 -1.0 / 3628800,
                                 1.0 / 40320,
                                 -1.0 / 720,
                                 1.0 / 24,
                                 -1.0 / 2,
                                 1.0};
    Vec s(sine[0]), c(cosine[0]);
    for (int i = 1; i < 9; ++i) {
        s = xsimd::fma(s, xx, Vec(sine[i]));
        c = xsimd::fma(c, xx, Vec(cosine[i]));
    }
    s *= x;
    for (int doubling = 0; doubling < 2; ++doubling) {
        const Vec twice = s + s, next = xsimd::fnma(twice, s, Vec(1.0));
        s = twice * c;
        c = next;
    }
    return {c, s};
}

/// The barycentric weights of kSamples `points` at each `place`. They are zero where it is
/// `dropped`.
XSIMD_INLINE void sample_weights(Vec place, Vec::batch_bool_type dropped, const double* points,
                                 const double* factors, Vec (&weights)[kSamples]) {
    Vec total(0.0);
    for (int p = 0; p < kSamples; ++p) {
        const Vec gap = place - points[p];
        total += weights[p] = factors[p] / xsimd::select(gap == 0.0, Vec(1e-100), gap);
    }
    const Vec scale = xsimd::select(dropped, Vec(0.0), 1.0 / total);
    for (Vec& weight : weights) weight *= scale;
}

}  // namespace quadhedge::detail::QUADHEDGE_ISA
