#include "kernels/square_root.hpp"

#include "kernels/exponential.hpp"
#include "kernels/waves.hpp"

namespace quadhedge::detail::QUADHEDGE_ISA {
namespace {

/// Factors below this end a sequence, since the chances that they multiply add up to 1 at most.
constexpr double kNegligible = 1e-13;
/// No factor is smaller than this exponential, so that products of a few stay normal numbers.
constexpr double kLeastExponent = -140;

/// At z and at z + 1.
struct Both {
    Wave t, d;
};

XSIMD_INLINE Both read(const Entry& from, int part) {
    return {load(from.t, part), load(from.d, part)};
}
XSIMD_INLINE void write(Entry& to, int part, Both x) {
    store(to.t, part, x.t), store(to.d, part, x.d);
}
XSIMD_INLINE Both add(Both a, Both b) { return {a.t + b.t, a.d + b.d}; }
XSIMD_INLINE Both times(Both a, Both b) { return {a.t * b.t, a.d * b.d}; }
XSIMD_INLINE Both times(double a, Both b) { return {Vec(a) * b.t, Vec(a) * b.d}; }
XSIMD_INLINE Both plus_times(Both sum, double a, Both b) {
    return {fused(Vec(a), b.t, sum.t), fused(Vec(a), b.d, sum.d)};
}
XSIMD_INLINE Both constant(double x) { return {{Vec(x), Vec(0.0)}, {Vec(x), Vec(0.0)}}; }

XSIMD_INLINE Wave exponential(Wave x) {
    const Vec exponent = xsimd::min(xsimd::max(x.re, Vec(kLeastExponent)), Vec(kLargestExponent));
    return bounded_exp(exponent) * circle(x.im * 0.15915494309189533577);
}
XSIMD_INLINE Both exponential(Both x) { return {exponential(x.t), exponential(x.d)}; }

XSIMD_INLINE bool negligible(Both x) {
    const Vec size =
        xsimd::abs(x.t.re) + xsimd::abs(x.t.im) + xsimd::abs(x.d.re) + xsimd::abs(x.d.im);
    return xsimd::all(size < Vec(kNegligible));
}

/// Over the run's terms before `limit`.
XSIMD_INLINE Both weighted(const WeightRun& run, const double* weights, const Entry* terms,
                           int limit, int part) {
    const int end = run.end < limit ? run.end : limit;
    weights += run.at;
    Both even, odd;
    int i = run.begin;
    for (; i + 1 < end; i += 2, weights += 2) {
        even = plus_times(even, weights[0], read(terms[i], part));
        odd = plus_times(odd, weights[1], read(terms[i + 1], part));
    }
    if (i < end) even = plus_times(even, weights[0], read(terms[i], part));
    return add(even, odd);
}

/// The moments about the row's mean, each over its factorial, from the cumulants.
void find_moments(const TiltedLanes& law, const VarianceRow& row, int part, Entry* moments) {
    const Both scale = times(1 / row.unit, read(law.scale, part));
    const Both kept = times(row.variance / row.unit, read(law.kept, part));
    Both cumulants[kVarianceMoments];  // each over the factorial before its own
    Both linear = plus_times(kept, 1 / row.unit, read(law.inflow, part)), power = scale;
    cumulants[1] = add(linear, constant(-row.mean / row.unit));
    for (int k = 2; k < kVarianceMoments; ++k, power = times(power, scale))
        cumulants[k] = times(power, linear = add(linear, kept));
    write(moments[0], part, constant(1));
    for (int n = 1; n < kVarianceMoments; ++n) {
        Both sum;
        for (int k = 1; k <= n; ++k) {
            const Both earlier = read(moments[n - k], part);
            sum = {fused(cumulants[k].t, earlier.t, sum.t),
                   fused(cumulants[k].d, earlier.d, sum.d)};
        }
        write(moments[n], part, times(1.0 / n, sum));
    }
}

void transform_part(const TiltedLanes& law, const VarianceRows& table, int alive, int part,
                    Entry* scratch, Entry* out) {
    Entry *powers = scratch, *factors = powers + table.counts,
          *masses = factors + table.point_count;
    int counts = 0, points = 0;
    for (Both power = constant(1); counts < table.counts && !negligible(power); ++counts) {
        write(powers[counts], part, power);
        power = times(power, read(law.by_count, part));
    }
    for (; points < table.point_count; ++points) {
        const Both factor = exponential(times(table.points[points], read(law.by_end, part)));
        if (negligible(factor)) break;
        write(factors[points], part, factor);
    }
    for (const VarianceRow* row = table.rows; row < table.rows + alive; out += row++->columns) {
        const WeightRun* run = table.runs + row->runs;
        Both rest = exponential(plus_times(read(law.a, part), row->variance, read(law.b, part)));
        Both factor = rest;
        Entry moments[kVarianceMoments];
        const bool narrow = row->first_point == row->end_point;
        if (narrow) {
            find_moments(law, *row, part, moments);
        } else {
            factor = exponential(
                plus_times(read(law.offset, part), row->variance, read(law.by_start, part)));
            for (int q = row->first_point; q < row->end_point && q < points; ++q) {
                const Both mass =
                    weighted(run[q - row->first_point], table.weights, powers, counts, part);
                write(masses[q], part, times(mass, read(factors[q], part)));
            }
            run += row->end_point - row->first_point;
        }
        for (int j = 0; j < row->columns; ++j) {
            const Both sum =
                times(factor, weighted(run[j], table.weights, narrow ? moments : masses,
                                       narrow ? kVarianceMoments : points, part));
            rest = plus_times(rest, -1, sum);
            write(out[j], part, {sum.t, fused(Vec(-1.0), sum.t, sum.d)});
        }
        // What the sums missed goes to the centre, so that the row adds up to the exact transform.
        rest.d = fused(Vec(-1.0), rest.t, rest.d);
        write(out[row->centre], part, add(read(out[row->centre], part), rest));
    }
}

void transform(const TiltedLanes& law, const VarianceRows& table, int alive, Entry* scratch,
               Entry* out) {
    for (int part = 0; part < kVectors; ++part)
        transform_part(law, table, alive, part, scratch, out);
}

}  // namespace

const SquareRootKernels square_root_kernels{transform};

}  // namespace quadhedge::detail::QUADHEDGE_ISA
