#include "kernels/fourier.hpp"

#include "kernels/waves.hpp"

namespace quadhedge::detail::QUADHEDGE_ISA {
namespace {

XSIMD_INLINE Wave minus(Wave a, Wave b) { return {a.re - b.re, a.im - b.im}; }
XSIMD_INLINE Wave plus_i(Wave a, Wave b) { return {a.re - b.im, a.im + b.re}; }
XSIMD_INLINE Wave minus_i(Wave a, Wave b) { return {a.re + b.im, a.im - b.re}; }

/// Lane i of the result is lane Pick::get(i) of `a` followed by `b`.
template <class Pick>
XSIMD_INLINE Vec picked(Vec a, Vec b) {
    return xsimd::shuffle(a, b, xsimd::make_batch_constant<std::uint64_t, Pick>());
}

struct Backwards {
    static constexpr std::uint64_t get(std::size_t i, std::size_t n) { return n - 1 - i; }
};

template <int First>
struct EveryOther {
    static constexpr std::uint64_t get(std::size_t i, std::size_t) { return 2 * i + First; }
};

/// The first or the second runs of `Run` lanes, from the two vectors in turn.
template <int Run, int Second>
struct Runs {
    static constexpr std::uint64_t get(std::size_t i, std::size_t n) {
        return (i & Run ? n + i - Run : i) + Second * Run;
    }
};

template <int Run = 1>
XSIMD_INLINE void transpose(Wave* rows) {
    if constexpr (Run < kWidth) {
        for (int i = 0; i < kWidth; ++i) {
            if (i & Run) continue;
            const Wave a = rows[i], b = rows[i + Run];
            rows[i] = {picked<Runs<Run, 0>>(a.re, b.re), picked<Runs<Run, 0>>(a.im, b.im)};
            rows[i + Run] = {picked<Runs<Run, 1>>(a.re, b.re), picked<Runs<Run, 1>>(a.im, b.im)};
        }
        transpose<2 * Run>(rows);
    }
}

/// a[k] = Σ a[j] exp(2πi j k / Size)
template <int Size>
XSIMD_INLINE void butterfly(Wave (&a)[Size]) {
    if constexpr (Size == 2) {
        const Wave first = a[0];
        a[0] = first + a[1], a[1] = minus(first, a[1]);
    } else if constexpr (Size == 3) {
        const Wave sum = a[1] + a[2], middle = fused(Vec(-0.5), sum, a[0]);
        const Wave side = Vec(0.86602540378443864676) * minus(a[1], a[2]);
        a[0] = a[0] + sum, a[1] = plus_i(middle, side), a[2] = minus_i(middle, side);
    } else if constexpr (Size == 4) {
        const Wave even = a[0] + a[2], odd = a[1] + a[3];
        const Wave middle = minus(a[0], a[2]), side = minus(a[1], a[3]);
        a[0] = even + odd, a[2] = minus(even, odd);
        a[1] = plus_i(middle, side), a[3] = minus_i(middle, side);
    } else if constexpr (Size == 5) {
        const Vec cos1(0.30901699437494742410), cos2(-0.80901699437494742410);
        const Vec sin1(0.95105651629515357212), sin2(0.58778525229247312917);
        const Wave sum1 = a[1] + a[4], sum2 = a[2] + a[3];
        const Wave gap1 = minus(a[1], a[4]), gap2 = minus(a[2], a[3]);
        const Wave middle1 = fused(cos1, sum1, fused(cos2, sum2, a[0]));
        const Wave middle2 = fused(cos2, sum1, fused(cos1, sum2, a[0]));
        const Wave side1 = fused(sin1, gap1, sin2 * gap2), side2 = fused(sin2, gap1, -sin1 * gap2);
        a[0] = a[0] + sum1 + sum2;
        a[1] = plus_i(middle1, side1), a[4] = minus_i(middle1, side1);
        a[2] = plus_i(middle2, side2), a[3] = minus_i(middle2, side2);
    } else {
        static_assert(Size == 8);
        Wave even[] = {a[0], a[2], a[4], a[6]}, odd[] = {a[1], a[3], a[5], a[7]};
        butterfly(even), butterfly(odd);
        const Vec root(0.70710678118654752440);
        odd[1] = root * plus_i(odd[1], odd[1]), odd[3] = root * plus_i(odd[3], odd[3]);
        for (int k = 0; k < 2; ++k) {
            a[k] = even[k] + odd[k], a[k + 4] = minus(even[k], odd[k]);
            a[k + 2] = plus_i(even[k + 2], odd[k + 2]), a[k + 6] = minus_i(even[k + 2], odd[k + 2]);
        }
    }
}

/// One stage of Stockham's transform, after stages whose sizes multiply to `done`.
template <int Size>
int stage(const FourierFactors& factors, int done, const Lanes* in, Lanes* out) {
    const int apart = factors.blocks / Size;
    for (int first = 0; first < apart; first += done) {
        for (int b = 0; b < done; ++b) {
            for (int part = 0; part < kVectors; ++part) {
                Wave a[Size];
                for (int k = 0; k < Size; ++k) a[k] = load(in[first + b + k * apart], part);
                butterfly(a);
                for (int k = 1; k < Size && first > 0; ++k) {
                    const double* root = factors.roots + 2 * first * k;
                    a[k] = a[k] * Wave{root[0], root[1]};
                }
                for (int k = 0; k < Size; ++k) store(out[first * Size + b + k * done], part, a[k]);
            }
        }
    }
    return Size;
}

/// Each lane's transform along the blocks of `in`. Returns the buffer that holds it.
Lanes* along_blocks(const FourierFactors& factors, Lanes* in, Lanes* spare) {
    for (int done = 1; done < factors.blocks;) {
        const int left = factors.blocks / done;
        done *= (left % 5 == 0   ? stage<5>
                 : left % 3 == 0 ? stage<3>
                 : left % 8 == 0 && left != 16
                     ? stage<8>
                     : (left % 4 == 0 ? stage<4> : stage<2>))(factors, done, in, spare);
        Lanes* const written = spare;
        spare = in, in = written;
    }
    return in;
}

/// Complex numbers in order, as two rows with room for a block more than `blocks`.
struct Rows {
    Rows(Lanes* memory, int blocks)
        : size(blocks * kLanes), re(reinterpret_cast<double*>(memory)), im(re + size + kLanes) {}

    XSIMD_INLINE Wave at(int j) const { return {load(re + j), load(im + j)}; }
    /// The conjugates of the numbers size − j, size − j − 1 and so on.
    XSIMD_INLINE Wave mirrored(int j) const {
        const Wave w = at(size - j - (kWidth - 1));
        return {picked<Backwards>(w.re, w.re), -picked<Backwards>(w.im, w.im)};
    }
    XSIMD_INLINE void set(int j, Wave w) const { store(re + j, w.re), store(im + j, w.im); }

    int size;
    double *re, *im;
};

void sum(const FourierFactors& factors, const Lanes* series, std::size_t stride, int count,
         const double* weights, double* samples, Lanes* scratch) {
    const int blocks = factors.blocks;
    Lanes* const spare = scratch + blocks + 1;
    const Rows terms(spare, blocks);
    for (int b = 0; b < count; ++b) {
        for (int part = 0, j = b * kLanes; part < kVectors; ++part, j += kWidth) {
            const Wave term = load(series[b * stride], part);
            terms.set(j, weights ? load(weights + j) * term : term);
        }
    }
    for (int j = count * kLanes; j <= terms.size; j += kWidth) terms.set(j, {});
    terms.im[0] = 0;
    for (int b = 0; b < blocks; ++b) {
        for (int part = 0, j = b * kLanes; part < kVectors; ++part, j += kWidth) {
            const Wave own = terms.at(j), other = terms.mirrored(j);
            store(scratch[b], part,
                  plus_i(own + other, load(factors.halves[b], part) * minus(own, other)));
        }
    }
    const Lanes* along = along_blocks(factors, scratch, spare);
    for (int b = 0; b < blocks; b += kWidth) {
        Wave a[kLanes];
        for (int part = 0; part < kVectors; ++part) {
            for (int i = 0; i < kWidth; ++i)
                a[part * kWidth + i] = load(along[b + i], part) * load(factors.across[b + i], part);
            transpose(a + part * kWidth);
        }
        butterfly(a);
        for (int k = 0; k < kLanes; ++k) {
            double* out = samples + 2 * (b + k * blocks);
            store(out, xsimd::zip_lo(a[k].re, a[k].im));
            store(out + kWidth, xsimd::zip_hi(a[k].re, a[k].im));
        }
    }
}

// With its real and imaginary parts swapped, before and after, a transform runs the other way.
void project(const FourierFactors& factors, const double* samples, double scale,
             const double* weights, Lanes* series, std::size_t stride, int count, Lanes* scratch) {
    const int blocks = factors.blocks;
    Lanes* const spare = scratch + blocks + 1;
    for (int b = 0; b < blocks; b += kWidth) {
        Wave a[kLanes];
        for (int k = 0; k < kLanes; ++k) {
            const double* in = samples + 2 * (b + k * blocks);
            const Vec low = load(in), high = load(in + kWidth);
            a[k] = {picked<EveryOther<1>>(low, high), picked<EveryOther<0>>(low, high)};
        }
        butterfly(a);
        for (int part = 0; part < kVectors; ++part) {
            transpose(a + part * kWidth);
            for (int i = 0; i < kWidth; ++i)
                store(scratch[b + i], part,
                      a[part * kWidth + i] * load(factors.across[b + i], part));
        }
    }
    const Lanes* along = along_blocks(factors, scratch, spare);
    const Rows terms(along == scratch ? spare : scratch, blocks);
    for (int b = 0; b < blocks; ++b) {
        for (int part = 0; part < kVectors; ++part) {
            const Wave swapped = load(along[b], part);
            terms.set(b * kLanes + part * kWidth, {swapped.im, swapped.re});
        }
    }
    terms.re[terms.size] = terms.re[0], terms.im[terms.size] = terms.im[0];
    for (int b = 0; b < count; ++b) {
        for (int part = 0, j = b * kLanes; part < kVectors; ++part, j += kWidth) {
            const Wave own = terms.at(j), other = terms.mirrored(j);
            const Wave half = load(factors.halves[b], part);
            store(series[b * stride], part,
                  (weights ? load(weights + j) : Vec(1.0)) * (scale / 2) *
                      minus_i(own + other, Wave{half.re, -half.im} * minus(own, other)));
        }
    }
}

}  // namespace

const FourierKernels fourier_kernels{sum, project};

}  // namespace quadhedge::detail::QUADHEDGE_ISA
