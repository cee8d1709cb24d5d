#include "kernels/basket.hpp"

#include "kernels/exponential.hpp"

namespace quadhedge::detail::QUADHEDGE_ISA {
namespace {

void colour(int assets, std::size_t paths, const double* mean, const double* factor,
            const double* normals, double* out) {
    constexpr int kTiles = kWidth < 4 ? 2 : 4;
    for (std::size_t first = 0; first < paths; first += kTiles * kLanes) {
        for (int a = 0; a < assets; ++a) {
            LaneVecs sums[kTiles];
            for (LaneVecs& sum : sums) sum = mean[a];
            for (int b = 0; b <= a; ++b)
                for (int t = 0; t < kTiles; ++t)
                    sums[t] =
                        fma(row(normals + b * paths + first, t), factor[a * assets + b], sums[t]);
            for (int t = 0; t < kTiles; ++t)
                sums[t].store(out + first * assets + (t * assets + a) * kLanes);
        }
    }
}

template <class Several>
XSIMD_INLINE void grow_some(const double* returns, const double* x, const double* s, double* next_x,
                            double* next_s, double* growths) {
    const Several moved = Several::load(returns);
    (Several::load(x) + moved).store(next_x);
    const Several growth = growth_of(moved);
    (Several::load(s) * growth).store(next_s);
    growth.store(growths);
}

void grow(int assets, const double* returns, const double* carry, const double* x, const double* s,
          double* next_x, double* next_s, double* xi) {
    int i = 0;
    for (; i + Vecs<4>::kSize <= assets * kLanes; i += Vecs<4>::kSize)
        grow_some<Vecs<4>>(returns + i, x + i, s + i, next_x + i, next_s + i, xi + i);
    for (; i < assets * kLanes; i += kLanes)
        grow_some<LaneVecs>(returns + i, x + i, s + i, next_x + i, next_s + i, xi + i);
    for (int a = 0; a < assets; ++a) fma(row(xi, a), carry[a], -1.0).store(xi + a * kLanes);
}

void transpose(int columns, double* tiles) {
    const int stride = columns * kLanes;
    for (double* first = tiles; first < tiles + stride; first += kLanes) {
        for (int i = 0; i < kLanes; i += kWidth) {
            for (int j = i; j < kLanes; j += kWidth) {
                double *above = first + i * stride + j, *below = first + j * stride + i;
                Vecs<kWidth> a = Vecs<kWidth>::load(above, stride),
                             b = Vecs<kWidth>::load(below, stride);
                xsimd::transpose(a.parts, a.parts + kWidth);
                a.store(below, stride);
                if (i == j) continue;
                xsimd::transpose(b.parts, b.parts + kWidth);
                b.store(above, stride);
            }
        }
    }
}

/// Two sums, so that each waits half as often.
template <class Factor>
XSIMD_INLINE void sum_of_products(int count, Factor factor, const double* b, double* out) {
    LaneVecs even = count % 2 ? factor(count - 1) * row(b, count - 1) : LaneVecs(0.0), odd(0.0);
    for (int i = 0; i + 1 < count; i += 2)
        even = fma(factor(i), row(b, i), even), odd = fma(factor(i + 1), row(b, i + 1), odd);
    (even + odd).store(out);
}

void dot(int count, const double* a, const double* b, double* out) {
    sum_of_products(count, [a](int i) { return row(a, i); }, b, out);
}

void combine(int count, const double* a, const double* b, double* out) {
    sum_of_products(count, [a](int i) { return LaneVecs(a[i]); }, b, out);
}

void add_times(int count, const double* factor, const double* from, double* to) {
    const LaneVecs times = row(factor, 0);
    for (int i = 0; i < count; ++i) fma(times, row(from, i), row(to, i)).store(to + i * kLanes);
}

}  // namespace

const BasketKernels basket_kernels{colour, grow, transpose, dot, combine, add_times};

}  // namespace quadhedge::detail::QUADHEDGE_ISA
