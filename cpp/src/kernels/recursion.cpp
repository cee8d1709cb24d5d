#include "kernels/recursion.hpp"

#include "kernels/waves.hpp"

namespace quadhedge::detail::QUADHEDGE_ISA {
namespace {

constexpr double kTurnsPerRadian = 0.15915494309189533577;
/// Vectors whose sums fit in the registers together.
constexpr int kGroup = kVectors > 1 ? 2 : 1;

void fill_waves(const Lanes& z, double limit, int count, const double* y, Lanes* waves) {
    bool one_line = true;
    for (int lane = 1; lane < kLanes; ++lane) one_line = one_line && z.re[lane] == z.re[0];
    for (int first = 0; first < count; first += kWidth) {
        double sizes[kWidth] = {};
        if (one_line) store(sizes, xsimd::exp(load_some(y + first, count - first) * z.re[0]));
        for (int q = first; q < first + kWidth && q < count; ++q) {
            for (int part = 0; part < kVectors; ++part) {
                const Wave at = load(z, part);
                const Vec size = one_line ? Vec(sizes[q - first]) : xsimd::exp(at.re * y[q]);
                store(waves[q], part,
                      xsimd::select(at.im > limit, Vec(0.0), size) *
                          circle(at.im * (y[q] * kTurnsPerRadian)));
            }
        }
    }
}

void transform(const Lanes& z, double limit, int count, const double* y, int columns,
               const Outcomes* outcomes, Lanes* waves, Entry* out) {
    fill_waves(z, limit, count, y, waves);
    for (int j = 0; j < columns; ++j) {
        for (int base = 0; base < kVectors; base += kGroup) {
            Wave t[kGroup], d[kGroup];
            const double* weight = outcomes[j].weights;
            for (int q = outcomes[j].begin; q < outcomes[j].end; ++q, weight += 2) {
                for (int g = 0; g < kGroup; ++g) {
                    const Wave wave = load(waves[q], base + g);
                    t[g] = fused(Vec(weight[0]), wave, t[g]);
                    d[g] = fused(Vec(weight[1]), wave, d[g]);
                }
            }
            for (int g = 0; g < kGroup; ++g) {
                store(out[j].t, base + g, t[g]);
                store(out[j].d, base + g, d[g]);
            }
        }
    }
}

void resample(const Lanes& z, double limit, double origin, const double* points,
              const double* factors, int columns, const Entry* samples, Entry* out) {
    for (int base = 0; base < kVectors; base += kGroup) {
        Vec weights[kGroup][kSamples];
        for (int g = 0; g < kGroup; ++g) {
            const Vec u = load(z, base + g).im;
            sample_weights(u - origin, u > limit, points, factors, weights[g]);
        }
        for (int j = 0; j < columns; ++j) {
            Wave t[kGroup], d[kGroup];
            for (int p = 0; p < kSamples; ++p) {
                const Entry& at = samples[2 * j + p / kLanes];
                const Wave at_t{at.t.re[p % kLanes], at.t.im[p % kLanes]};
                const Wave at_d{at.d.re[p % kLanes], at.d.im[p % kLanes]};
                for (int g = 0; g < kGroup; ++g) {
                    t[g] = fused(weights[g][p], at_t, t[g]);
                    d[g] = fused(weights[g][p], at_d, d[g]);
                }
            }
            for (int g = 0; g < kGroup; ++g) {
                store(out[j].t, base + g, t[g]);
                store(out[j].d, base + g, d[g]);
            }
        }
    }
}

/// The states up to the last one whose value is not zero. At a high frequency that leaves out the
/// wild ones, whose rows are zero.
int states_in_use(const Band& band, const Lanes* value) {
    for (int i = band.size; i > band.alive; --i)
        for (int part = 0; part < kVectors; ++part)
            if (const Wave w = load(value[i - 1], part); xsimd::any((w.re != 0.0) | (w.im != 0.0)))
                return i;
    return band.alive;
}

XSIMD_INLINE int columns_in_use(const Band& band, int row, int states) {
    const int stored = band.offset[row + 1] - band.offset[row], used = states - band.first[row];
    return stored < used ? stored : used;
}

/// A sum of complex products, whose four real parts add up apart, so that none waits for another.
struct Products {
    XSIMD_INLINE void add(Wave a, Wave b) {
        by_real = fused(a.re, b, by_real), by_imaginary = fused(a.im, b, by_imaginary);
    }
    XSIMD_INLINE Wave sum() const { return by_real + Wave{-by_imaginary.im, by_imaginary.re}; }

    Wave by_real, by_imaginary;
};

/// One more move: plain' = T plain, and change' = T change + D (plain + change).
template <bool First>
void move(const Band& band, const Entry* entries, const Lanes* plain, const Lanes* change,
          Lanes* next_plain, Lanes* next_change) {
    const int states = First ? states_in_use(band, plain) : band.alive;
    for (int i = 0; i < band.alive; ++i) {
        const Entry* row = entries + band.offset[i];
        const int count = columns_in_use(band, i, states), first = band.first[i];
        for (int part = 0; part < kVectors; ++part) {
            Products p, c;
            for (int j = 0; j < count; ++j) {
                const Wave t = load(row[j].t, part), d = load(row[j].d, part);
                const Wave later = load(plain[first + j], part);
                p.add(t, later), c.add(d, later);
                if constexpr (!First) c.add(t + d, load(change[first + j], part));
            }
            store(next_plain[i], part, p.sum());
            store(next_change[i], part, c.sum());
        }
    }
}

/// out[n] = band.mixing × in[n]. A weight of zero adds nothing, even to an infinite term.
template <int Count>
XSIMD_INLINE void mix(const Band& band, const Lanes* const (&in)[Count],
                      Lanes* const (&out)[Count]) {
    for (int i = 0; i < band.size; ++i) {
        const double* row = band.mixing + i * band.size;
        for (int base = 0; base < kVectors; base += kGroup) {
            Wave sums[Count][kGroup];
            for (int j = 0; j < band.size; ++j) {
                if (row[j] == 0) continue;
                for (int n = 0; n < Count; ++n)
                    for (int g = 0; g < kGroup; ++g)
                        sums[n][g] = fused(Vec(row[j]), load(in[n][j], base + g), sums[n][g]);
            }
            for (int n = 0; n < Count; ++n)
                for (int g = 0; g < kGroup; ++g) store(out[n][i], base + g, sums[n][g]);
        }
    }
}

/// The same as move() for a band with a mixing matrix. It spoils `plain` and `change`.
void mixed_move(const Band& band, const Entry* diagonal, bool first, Lanes* plain, Lanes* change,
                Lanes* next_plain, Lanes* next_change) {
    for (int j = 0; j < band.size; ++j) {
        for (int part = 0; part < kVectors; ++part) {
            const Wave t = load(diagonal[j].t, part), d = load(diagonal[j].d, part);
            const Wave later = load(plain[j], part);
            store(plain[j], part, t * later);
            store(change[j], part,
                  first ? d * later : fused(t + d, load(change[j], part), d * later));
        }
    }
    mix<2>(band, {plain, change}, {next_plain, next_change});
}

/// Subnormal numbers are very slow, and what has decayed this far no longer counts.
XSIMD_INLINE Wave flushed(Wave w) { return {(w.re + 1e-200) - 1e-200, (w.im + 1e-200) - 1e-200}; }

/// From E[value] and E[(exp(Y) − 1) value] to the value and the slope of a step earlier.
XSIMD_INLINE void end_step(const StepBack& back, int state, Wave& plain, Wave& change) {
    change = fused(Vec(back.excess), plain + change, change);
    plain = Vec(back.scale[state]) * fused(Vec(-back.rho[state]), change, plain);
}

void step(const Band& band, const Entry* entries, int moves, const StepBack& back, Lanes* value,
          Lanes* slope, Lanes* scratch) {
    Lanes *plain = scratch, *change = scratch + band.size;
    for (int done = 0; done < moves; ++done) {
        if (band.mixing) {
            mixed_move(band, entries, done == 0, value, slope, plain, change);
        } else if (done == 0) {
            move<true>(band, entries, value, slope, plain, change);
        } else {
            move<false>(band, entries, value, slope, plain, change);
        }
        for (int i = 0; i < band.size; ++i) {
            for (int part = 0; part < kVectors; ++part) {
                Wave p, c;
                if (i < band.alive) p = load(plain[i], part), c = load(change[i], part);
                if (done + 1 == moves) end_step(back, i, p, c);
                store(value[i], part, flushed(p));
                store(slope[i], part, flushed(c));
            }
        }
    }
}

/// An entry of T below this is lost in the rounding of its row's largest.
constexpr double kDrowned = 1e-8;

/// Numbers so small that a product of two would be subnormal become zero.
XSIMD_INLINE void narrow(const Lanes& first, const Lanes& second, RoundedEntry& __restrict out) {
    const auto single = [](double x) { return (static_cast<float>(x) + 1e-11F) - 1e-11F; };
    for (int lane = 0; lane < kLanes; ++lane) {
        out.re[lane] = single(first.re[lane]), out.re[kLanes + lane] = single(second.re[lane]);
        out.im[lane] = single(first.im[lane]), out.im[kLanes + lane] = single(second.im[lane]);
    }
}

void round(const Band& band, const Entry* entries, RoundedEntry* out, int* first, int* offset) {
    const auto drowned = [&](int at) {
        for (int part = 0; part < kVectors; ++part)
            if (const Wave t = load(entries[at].t, part);
                xsimd::any(xsimd::abs(t.re) + xsimd::abs(t.im) > kDrowned))
                return false;
        return true;
    };
    offset[0] = 0;
    for (int i = 0; i < band.alive; ++i) {
        int begin = band.offset[i], end = band.offset[i + 1];
        while (begin < end && drowned(begin)) ++begin;
        while (begin < end && drowned(end - 1)) --end;
        first[i] = band.first[i] + begin - band.offset[i], offset[i + 1] = offset[i] + end - begin;
        for (int at = begin; at < end; ++at, ++out) narrow(entries[at].t, entries[at].d, *out);
    }
}

void rounded_step(const Band& band, const RoundedEntry* entries, const StepBack& back, Lanes* value,
                  Lanes* slope, Lanes* scratch) {
    using Floats = xsimd::batch<float>;
    static_assert(sizeof(RoundedEntry) == sizeof(Lanes));
    const int states = states_in_use(band, value);
    auto *later = reinterpret_cast<RoundedEntry*>(scratch), *sums = later + band.size;
    for (int i = 0; i < states; ++i) narrow(value[i], value[i], later[i]);
    for (int i = 0; i < band.alive; ++i) {
        const RoundedEntry *row = entries + band.offset[i], *next = later + band.first[i];
        const int count = columns_in_use(band, i, states);
        for (int at = 0; at < 2 * kLanes; at += Floats::size) {
            Floats parts[2][4] = {{0.0F, 0.0F, 0.0F, 0.0F}, {0.0F, 0.0F, 0.0F, 0.0F}};
            const auto add = [&](int j, Floats* part) {
                const Floats a = Floats::load_aligned(row[j].re + at),
                             b = Floats::load_aligned(row[j].im + at),
                             c = Floats::load_aligned(next[j].re + at),
                             d = Floats::load_aligned(next[j].im + at);
                part[0] = xsimd::fma(a, c, part[0]), part[1] = xsimd::fma(b, d, part[1]);
                part[2] = xsimd::fma(a, d, part[2]), part[3] = xsimd::fma(b, c, part[3]);
            };
            int j = 0;
            for (; j + 1 < count; j += 2) add(j, parts[0]), add(j + 1, parts[1]);
            if (j < count) add(j, parts[0]);
            ((parts[0][0] + parts[1][0]) - (parts[0][1] + parts[1][1]))
                .store_aligned(sums[i].re + at);
            ((parts[0][2] + parts[1][2]) + (parts[0][3] + parts[1][3]))
                .store_aligned(sums[i].im + at);
        }
    }
    for (int i = 0; i < band.size; ++i) {
        for (int part = 0, at = 0; part < kVectors; ++part, at += kWidth) {
            Wave p, c;
            if (i < band.alive) {
                p = {widened(sums[i].re + at), widened(sums[i].im + at)};
                c = {widened(sums[i].re + kLanes + at), widened(sums[i].im + kLanes + at)};
                end_step(back, i, p, c);
            }
            store(value[i], part, p), store(slope[i], part, c);
        }
    }
}

void rounded_expect(const Band& band, const float* entries, Lanes* value, Lanes* scratch) {
    using Floats = xsimd::batch<float>;
    constexpr int kEach = 2 * kLanes, kParts = kEach / Floats::size;
    const int states = states_in_use(band, value);
    auto* later = reinterpret_cast<RoundedEntry*>(scratch);
    for (int i = 0; i < states; ++i) narrow(value[i], value[i], later[i]);
    for (int i = 0; i < band.alive; ++i) {
        const float* row = entries + kEach * band.offset[i];
        const RoundedEntry* next = later + band.first[i];
        Floats by_real[2][kParts], by_imaginary[2][kParts];
        for (int part = 0; part < kParts; ++part)
            by_real[0][part] = by_real[1][part] = by_imaginary[0][part] = by_imaginary[1][part] =
                0.0F;
        const auto add = [&](int j, int turn) {
            for (int part = 0; part < kParts; ++part) {
                const int at = part * Floats::size;
                const Floats t = Floats::load_aligned(row + kEach * j + at);
                by_real[turn][part] = xsimd::fma(t, Floats::load_aligned(next[j].re + at % kLanes),
                                                 by_real[turn][part]);
                by_imaginary[turn][part] = xsimd::fma(
                    t, Floats::load_aligned(next[j].im + at % kLanes), by_imaginary[turn][part]);
            }
        };
        const int count = columns_in_use(band, i, states);
        int j = 0;
        for (; j + 1 < count; j += 2) add(j, 0), add(j + 1, 1);
        if (j < count) add(j, 0);
        RoundedEntry sums;
        for (int part = 0; part < kParts; ++part) {
            (by_real[0][part] + by_real[1][part]).store_aligned(sums.re + part * Floats::size);
            (by_imaginary[0][part] + by_imaginary[1][part])
                .store_aligned(sums.im + part * Floats::size);
        }
        for (int lane = 0; lane < kLanes; ++lane) {
            value[i].re[lane] = sums.re[lane] - sums.im[kLanes + lane];
            value[i].im[lane] = sums.re[kLanes + lane] + sums.im[lane];
        }
    }
    for (int i = band.alive; i < band.size; ++i) value[i] = Lanes{};
}

void expect(const Band& band, const Entry* entries, int moves, Lanes* value, Lanes* scratch) {
    for (int done = 0; done < moves; ++done) {
        if (band.mixing) {
            for (int j = 0; j < band.size; ++j)
                for (int part = 0; part < kVectors; ++part)
                    store(scratch[j], part,
                          flushed(load(entries[j].t, part) * load(value[j], part)));
            mix<1>(band, {scratch}, {value});
            continue;
        }
        const int states = states_in_use(band, value);
        for (int i = 0; i < band.alive; ++i) {
            const Entry* row = entries + band.offset[i];
            const Lanes* later = value + band.first[i];
            Products sums[kVectors];
            for (int j = 0, count = columns_in_use(band, i, states); j < count; ++j)
                for (int part = 0; part < kVectors; ++part)
                    sums[part].add(load(row[j].t, part), load(later[j], part));
            for (int part = 0; part < kVectors; ++part)
                store(scratch[i], part, flushed(sums[part].sum()));
        }
        for (int i = 0; i < band.size; ++i) value[i] = i < band.alive ? scratch[i] : Lanes{};
    }
}

}  // namespace

const RecursionKernels recursion_kernels{transform,    resample,       step,  round,
                                         rounded_step, rounded_expect, expect};

}  // namespace quadhedge::detail::QUADHEDGE_ISA
