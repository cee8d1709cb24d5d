#include "kernels/series.hpp"

#include "kernels/bspline.hpp"
#include "kernels/waves.hpp"

namespace quadhedge::detail::QUADHEDGE_ISA {
namespace {

static_assert(kSplineOrder == kLanes);
constexpr double kLaneIndex[kLanes] = {0, 1, 2, 3, 4, 5, 6, 7};
/// A rotation loses a bit or so, and the phase is set afresh after this many.
constexpr std::size_t kRotations = 32;

/// Falls from 1 at 1/2 to 0 at 1, with four continuous derivatives.
XSIMD_INLINE Vec fade(Vec share) {
    return 1.0 - smooth_step(xsimd::clip(2.0 * share - 1.0, Vec(0.0), Vec(1.0)));
}

XSIMD_INLINE void store_narrowed(float* to, Vec x) {
#if defined(__AVX512F__)
    _mm256_storeu_ps(to, _mm512_maskz_cvtpd_ps(0xFF, x));
#elif defined(__AVX__)
    _mm_storeu_ps(to, _mm256_cvtpd_ps(x));
#else
    double wide[kWidth];
    store(wide, x);
    for (int lane = 0; lane < kWidth; ++lane) to[lane] = static_cast<float>(wide[lane]);
#endif
}

XSIMD_INLINE void write(Terms& to, int part, Wave value, Wave slope) {
    store(to.value, part, value), store(to.slope, part, slope);
}

XSIMD_INLINE void write(CompactTerms& to, int part, Wave value, Wave slope) {
    const auto narrow = [at = part * kWidth](float* out, Vec x) {
        store_narrowed(out + at, (x + 1e-14) - 1e-14);  // which leaves no float subnormal
    };
    narrow(to.value_re, value.re), narrow(to.value_im, value.im);
    narrow(to.slope_re, slope.re), narrow(to.slope_im, slope.im);
}

XSIMD_INLINE Wave value_of(const Terms& terms, int part) { return load(terms.value, part); }
XSIMD_INLINE Wave slope_of(const Terms& terms, int part) { return load(terms.slope, part); }
XSIMD_INLINE Wave value_of(const CompactTerms& terms, int part) {
    return {widened(terms.value_re + part * kWidth), widened(terms.value_im + part * kWidth)};
}
XSIMD_INLINE Wave slope_of(const CompactTerms& terms, int part) {
    return {widened(terms.slope_re + part * kWidth), widened(terms.slope_im + part * kWidth)};
}

template <class Kept>
void keep(int states, const Lanes* value, const Lanes* slope, double unit, double term,
          double taper, unsigned char* const* out) {
    Vec factors[kVectors];
    for (int part = 0; part < kVectors; ++part)
        factors[part] = fade((load(kLaneIndex + part * kWidth) + term) * taper) * unit;
    const std::size_t block = static_cast<std::size_t>(term) / kLanes;
    for (int i = 0; i < states; ++i)
        for (int part = 0; part < kVectors; ++part)
            write(reinterpret_cast<Kept*>(out[i])[block], part,
                  factors[part] * load(value[i], part), factors[part] * load(slope[i], part));
}

void widen(std::size_t blocks, const CompactTerms* terms, double unit, Terms* out) {
    for (std::size_t b = 0; b < blocks; ++b)
        for (int part = 0; part < kVectors; ++part)
            write(out[b], part, Vec(unit) * value_of(terms[b], part),
                  Vec(unit) * slope_of(terms[b], part));
}

template <class Kept>
void sum(std::size_t first, std::size_t blocks, const Kept* terms, double turns, double taper,
         double* out) {
    const Wave rotation = circle(Vec(turns * kLanes));
    Wave phase[kVectors];
    Vec value(0.0), slope(0.0);
    for (std::size_t b = 0; b < blocks; ++b) {
        for (int part = 0; part < kVectors; ++part) {
            const Vec term =
                load(kLaneIndex + part * kWidth) + static_cast<double>((first + b) * kLanes);
            phase[part] = b % kRotations == 0 ? circle(term * turns) : phase[part] * rotation;
            const Wave at = taper > 0 ? fade(term * taper) * phase[part] : phase[part];
            value += (at * value_of(terms[b], part)).re;
            slope += (at * slope_of(terms[b], part)).re;
        }
    }
    out[0] = xsimd::reduce_add(value);
    out[1] = xsimd::reduce_add(slope);
}

template <class Kept>
void mix(int count, const double* weights, const Kept* terms, Terms* out) {
    for (int b = 0; b < 2; ++b) {
        for (int part = 0; part < kVectors; ++part) {
            Wave value, slope;
            for (int s = 0; s < count; ++s) {
                value = fused(Vec(weights[s]), value_of(terms[2 * s + b], part), value);
                slope = fused(Vec(weights[s]), slope_of(terms[2 * s + b], part), slope);
            }
            write(out[b], part, value, slope);
        }
    }
}

void weigh(const double* places, const double* points, const double* factors, PointWeights& out) {
    for (int at = 0; at < kLanes; at += kWidth) {
        const Vec place = load(places + at);
        Vec weights[kSamples];
        sample_weights(place, place < 0.0, points, factors, weights);
        for (int p = 0; p < kSamples; ++p) store(out.of[p] + at, weights[p]);
    }
}

/// One of the two series of interpolate().
XSIMD_INLINE void interpolate_block(const PointWeights& weights, const Lanes& low,
                                    const Lanes& high, const Lanes& factors, bool adds,
                                    Lanes& out) {
    Wave sums[2][kVectors];
    for (int p = 0; p < kLanes; ++p) {
        for (int part = 0, at = 0; part < kVectors; ++part, at += kWidth) {
            sums[0][part] = fused(load(weights.of[p] + at), {low.re[p], low.im[p]}, sums[0][part]);
            sums[1][part] =
                fused(load(weights.of[kLanes + p] + at), {high.re[p], high.im[p]}, sums[1][part]);
        }
    }
    for (int part = 0; part < kVectors; ++part) {
        const Wave term = load(factors, part) * (sums[0][part] + sums[1][part]);
        store(out, part, adds ? term + load(out, part) : term);
    }
}

template <bool Values>
void interpolate(std::size_t blocks, const PointWeights* weights, const Terms* samples,
                 const Lanes* factors, bool adds, Terms* out) {
    for (std::size_t b = 0; b < blocks; ++b, adds = false) {
        if constexpr (Values)
            interpolate_block(weights[b], samples[0].value, samples[1].value, factors[b], adds,
                              out[b].value);
        interpolate_block(weights[b], samples[0].slope, samples[1].slope, factors[b], adds,
                          out[b].slope);
    }
}

/// Points past the last one stand for it.
XSIMD_INLINE std::size_t stencil_of(const Stencils& stencils, std::size_t point,
                                    std::size_t count) {
    if (point >= count) point = count - 1;
    return (stencils.chosen ? stencils.chosen[point] : point) * stencils.step;
}

/// kWidth points at a time, whose chains of products overlap.
template <bool OneState>
void splines(std::size_t count, const double* places, const Stencils& stencils, const double* table,
             std::size_t stride, double* value, double* slope) {
    for (std::size_t first = 0; first < count; first += kWidth) {
        const Vec place = load_some(places + first, count - first), whole = xsimd::floor(place);
        double cells[kWidth], offsets[kWidth];
        store(cells, whole);
        store(offsets, place - whole);
        Vec values[kWidth], slopes[kWidth];
        for (int at = 0; at < kLanes; at += kWidth) {
            Vec basis[kWidth];
            for (Vec& b : basis) b = load(kBSpline<kSplineOrder>.powers[0] + at);
            for (int p = 1; p < kSplineOrder; ++p)
                for (int lane = 0; lane < kWidth; ++lane)
                    basis[lane] = xsimd::fma(basis[lane], Vec(offsets[lane]),
                                             load(kBSpline<kSplineOrder>.powers[p] + at));
            for (int lane = 0; lane < kWidth; ++lane) {
                const double* row = table + static_cast<std::ptrdiff_t>(cells[lane]) + at;
                Wave mixed;  // the value and the slope, as the two parts
                if constexpr (OneState) {
                    mixed = {load(row), load(row + stride)};
                } else {
                    const std::size_t i = stencil_of(stencils, first + lane, count);
                    const double* weights = stencils.weights + i * stencils.width;
                    row += stencils.first[i] * 2 * stride;
                    for (int s = 0; s < stencils.width; ++s, row += 2 * stride)
                        mixed = fused(Vec(weights[s]), {load(row), load(row + stride)}, mixed);
                }
                mixed = at == 0 ? basis[lane] * mixed
                                : fused(basis[lane], mixed, {values[lane], slopes[lane]});
                values[lane] = mixed.re, slopes[lane] = mixed.im;
            }
        }
        store_some(value + first, xsimd::haddp(values), count - first);
        store_some(slope + first, xsimd::haddp(slopes), count - first);
    }
}

void spline(std::size_t count, const double* places, const Stencils& stencils, const double* table,
            std::size_t stride, double* value, double* slope) {
    (stencils.width == 1 ? splines<true> : splines<false>)(count, places, stencils, table, stride,
                                                           value, slope);
}

/// The spline's polynomials with each tap twice, and which of the two is the value's.
struct PairedPieces {
    constexpr PairedPieces() {
        for (int i = 0; i < 2 * kSplineOrder; ++i) {
            for (int p = 0; p < kSplineOrder; ++p)
                powers[p][i] = static_cast<float>(kBSpline<kSplineOrder>.powers[p][i / 2]);
            firsts[i] = i % 2 ? 0.0F : 1.0F;
        }
    }

    float powers[kSplineOrder][2 * kSplineOrder] = {}, firsts[2 * kSplineOrder] = {};
};
constexpr PairedPieces kPaired{};

void paired_spline(std::size_t count, const double* places, const Stencils& stencils,
                   const float* table, std::size_t stride, double* value, double* slope) {
    using Floats = xsimd::batch<float>;
    static_assert(Floats::size == 2 * kWidth);
    const Vec firsts = widened(kPaired.firsts);
    for (std::size_t first = 0; first < count; first += kWidth) {
        const Vec place = load_some(places + first, count - first), whole = xsimd::floor(place);
        double cells[kWidth], offsets[kWidth];
        store(cells, whole);
        store(offsets, place - whole);
        Vec values[kWidth], slopes[kWidth];
        for (int lane = 0; lane < kWidth; ++lane) {
            const std::size_t i = stencil_of(stencils, first + lane, count);
            const double* weights = stencils.weights + i * stencils.width;
            const Floats offset(static_cast<float>(offsets[lane]));
            Floats both(0.0F);
            for (int at = 0; at < 2 * kSplineOrder; at += 2 * kWidth) {
                Floats basis = Floats::load_unaligned(kPaired.powers[0] + at), mixed(0.0F);
                for (int p = 1; p < kSplineOrder; ++p)
                    basis =
                        xsimd::fma(basis, offset, Floats::load_unaligned(kPaired.powers[p] + at));
                const float* row =
                    table + at + 2 * (stencils.first[i] * stride + static_cast<int>(cells[lane]));
                for (int s = 0; s < stencils.width; ++s, row += 2 * stride)
                    mixed = xsimd::fma(Floats(static_cast<float>(weights[s])),
                                       Floats::load_unaligned(row), mixed);
                both = xsimd::fma(basis, mixed, both);
            }
            float terms[2 * kWidth];
            both.store_unaligned(terms);
            const Vec pairs = widened(terms) + widened(terms + kWidth);
            values[lane] = firsts * pairs, slopes[lane] = pairs - values[lane];
        }
        store_some(value + first, xsimd::haddp(values), count - first);
        store_some(slope + first, xsimd::haddp(slopes), count - first);
    }
}

}  // namespace

const SeriesKernels series_kernels{keep<Terms>,
                                   keep<CompactTerms>,
                                   sum<Terms>,
                                   sum<CompactTerms>,
                                   mix<Terms>,
                                   mix<CompactTerms>,
                                   weigh,
                                   interpolate<true>,
                                   interpolate<false>,
                                   widen,
                                   spline,
                                   paired_spline};

}  // namespace quadhedge::detail::QUADHEDGE_ISA
