#include "kernels/ridge.hpp"

#include "kernels/exponential.hpp"

namespace quadhedge::detail::QUADHEDGE_ISA {
namespace {

/// Keeps a term finite far from the points that it was fitted on.
constexpr double kLargestLogScale = 10;
/// An asset this far behind the leader has no share in a smooth best or worst.
constexpr double kLeastLogShare = -100;

XSIMD_INLINE LaneVecs sum_index(const Ridge& ridge, const double* x, const double* s, double* du_dx,
                                double* du_db) {
    LaneVecs of_logs(0.0), of_rest(0.0);
    for (int i = 0; i < ridge.assets; ++i) {
        const LaneVecs a(ridge.a[i]), b(ridge.b[i]), change = row(s, i) - 1.0,
                                                     rest = change - row(x, i);
        of_logs = fma(a, row(x, i), of_logs), of_rest = fma(b, rest, of_rest);
        if (!du_dx) continue;
        rest.store(du_db + i * kLanes);
        fma(b, change, a).store(du_dx + i * kLanes);
    }
    return of_logs + of_rest;
}

XSIMD_INLINE LaneVecs extreme_index(const Ridge& ridge, const double* x, double* du_dx,
                                    double* du_db) {
    const int d = ridge.assets;
    alignas(64) double shares[kMostRidgeAssets * kLanes];
    LaneVecs index(-1e300), total(0.0);
    for (int i = 0; i < d; ++i) index = max(index, fma(row(x, i), ridge.a[i], ridge.b[i]));
    for (int i = 0; i < d; ++i)
        max(fma(row(x, i), ridge.a[i], ridge.b[i]) - index, kLeastLogShare)
            .store(shares + i * kLanes);
    bounded_exp(d * kLanes, shares);
    for (int i = 0; i < d; ++i) total = total + row(shares, i);
    for (int p = 0; p < kLanes / kWidth; ++p) index.parts[p] += xsimd::log(total.parts[p]);
    if (!du_dx) return index;
    const LaneVecs inverse = 1.0 / total;
    for (int i = 0; i < d; ++i) {
        const LaneVecs share = row(shares, i) * inverse;
        share.store(du_db + i * kLanes);
        (share * ridge.a[i]).store(du_dx + i * kLanes);
    }
    return index;
}

XSIMD_INLINE void read(const Ridge& ridge, const double* x, const double* s, double* u,
                       double* scale, double* du_dx, double* du_db) {
    LaneVecs log_scale(0.0);
    for (int i = 0; i < ridge.assets; ++i) log_scale = fma(row(x, i), ridge.c[i], log_scale);
    (ridge.index == Index::sum ? sum_index(ridge, x, s, du_dx, du_db)
                               : extreme_index(ridge, x, du_dx, du_db))
        .store(u);
    bounded_exp(min(max(log_scale, -kLargestLogScale), kLargestLogScale)).store(scale);
}

/// The entry of `table` at each lane's index.
XSIMD_INLINE LaneVecs look_up(const double* table, const int* indices) {
    LaneVecs out;
    for (int p = 0; p < kLanes / kWidth; ++p) out.parts[p] = pick(table, indices + p * kWidth);
    return out;
}

template <bool kSlopes>
XSIMD_INLINE void locate(int count, const double* knots, const double* u, const double* factor,
                         KnotWeights& out) {
    const LaneVecs point = row(u, 0), times = row(factor, 0);
    // The sign bit of each difference counts the inner knots above a point.
    decltype(point.as<std::uint64_t>()) above(0);
    for (int i = 1; i + 1 < count; ++i)
        above = above + ((point - knots[i]).as<std::uint64_t>() >> 63);
    std::uint64_t counts[kLanes];
    above.store(counts);
    int left[kLanes];
    for (int lane = 0; lane < kLanes; ++lane)
        out.left[lane] = left[lane] = count - 2 - static_cast<int>(counts[lane]);
    const LaneVecs low = look_up(knots, left), width = look_up(knots + 1, left) - low;
    const LaneVecs inverse = 1.0 / width, place = (point - low) * inverse;
    const LaneVecs b = min(max(place, 0.0), 1.0), a = 1.0 - b;
    const LaneVecs beyond = (place - b) * width, sixth = width * times * (1.0 / 6);
    const LaneVecs before = (1.0 - 3.0 * a * a) * sixth, after = (3.0 * b * b - 1.0) * sixth;
    (times - times * place).store(out.value[0]);
    fma((a * a - 1.0) * a, width * sixth, beyond * before).store(out.value[1]);
    (times * place).store(out.value[2]);
    fma((b * b - 1.0) * b, width * sixth, beyond * after).store(out.value[3]);
    if (!kSlopes) return;
    (0.0 - times * inverse).store(out.slope[0]), before.store(out.slope[1]);
    (times * inverse).store(out.slope[2]), after.store(out.slope[3]);
}

XSIMD_INLINE void evaluate(const KnotWeights& at, const RidgeCurve& curve, double* value,
                           double* slope) {
    const LaneVecs known[] = {look_up(curve.heights, at.left), look_up(curve.bends, at.left),
                              look_up(curve.heights + 1, at.left),
                              look_up(curve.bends + 1, at.left)};
    const auto weighted = [&](const double* weights) {
        return fma(known[0], row(weights, 0), known[2] * row(weights, 2)) +
               fma(known[1], row(weights, 1), known[3] * row(weights, 3));
    };
    weighted(at.value[0]).store(value);
    if (slope) weighted(at.slope[0]).store(slope);
}

void start(int assets, double constant, const double* linear, const double* other, const double* s,
           double* value, double* gradient) {
    LaneVecs sum(constant);
    for (int i = 0; i < assets; ++i) sum = fma(row(s, i) - 1.0, linear[i], sum);
    sum.store(value);
    for (int i = 0; gradient && i < assets; ++i)
        (row(s, i) * other[i]).store(gradient + i * kLanes);
}

void add(const Ridge& ridge, const RidgeCurve& curve, const RidgeCurve& other, const double* x,
         const double* s, double* value, double* gradient) {
    alignas(64) double u[kLanes], scale[kLanes], height[kLanes], slope[kLanes];
    alignas(64) double du_dx[kMostRidgeAssets * kLanes], du_db[kMostRidgeAssets * kLanes];
    const bool lone = ridge.index == Index::asset;
    if (lone) row(s, ridge.asset).store(u), LaneVecs(1.0).store(scale);
    if (!lone) read(ridge, x, s, u, scale, gradient ? du_dx : nullptr, du_db);
    KnotWeights at;
    gradient ? locate<true>(ridge.knot_count, ridge.knots, u, scale, at)
             : locate<false>(ridge.knot_count, ridge.knots, u, scale, at);
    evaluate(at, curve, height, nullptr);
    (row(value, 0) + row(height, 0)).store(value);
    if (!gradient) return;
    evaluate(at, other, height, slope);
    const LaneVecs along = row(slope, 0), across = row(height, 0);
    if (lone)
        return fma(along, row(u, 0), row(gradient, ridge.asset))
            .store(gradient + ridge.asset * kLanes);
    for (int i = 0; i < ridge.assets; ++i)
        fma(along, row(du_dx, i), fma(across, ridge.c[i], row(gradient, i)))
            .store(gradient + i * kLanes);
}

}  // namespace

const RidgeKernels ridge_kernels{read, locate<true>, evaluate, start, add};

}  // namespace quadhedge::detail::QUADHEDGE_ISA
