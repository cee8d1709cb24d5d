// An American put is the European plus the integral of exp(−r t) E[(r − q S) 1(S under the
// boundary)] (Kim). Its delta is −1 on the boundary. As in Andersen, Lake and Offengenden, that
// equation is imposed at a few nodes. Newton's method then solves it in three steps, with an option
// in each lane.
#include "kernels/early_exercise.hpp"

#include "kernels/normal_tail.hpp"

namespace quadhedge::detail::QUADHEDGE_ISA {
namespace {

using xsimd::select;

/// The boundary nears that of the perpetual put as exp(−λ τ). The horizon is this over λ.
constexpr double kSettled = 11;
/// With a smaller deviation until the horizon, the first guess is as good as rounding allows.
constexpr double kLeastSolved = 0x1p-23;
constexpr int kMostSteps = 12;

XSIMD_INLINE Vec clipped_exp(Vec x) { return bounded_exp(xsimd::clip(x, Vec(-600.0), Vec(600.0))); }

/// exp(−decay) n(x).
XSIMD_INLINE Vec bell(Vec x, Vec decay) {
    return bounded_exp(xsimd::max(xsimd::fnma(0.5 * x, x, -decay), Vec(-600.0))) * (1 / kRootTwoPi);
}

/// factor × N(x), given factor × n(x).
XSIMD_INLINE Vec short_below(Vec x, Vec factor, Vec density) {
    const Vec tail = density * short_mills_ratio(xsimd::abs(x));
    return select(x > 0.0, factor - tail, tail);
}

XSIMD_INLINE Vec precise_below(Vec x, Vec factor, Vec density) {
    const Vec tail = density * mills_ratio(xsimd::min(xsimd::abs(x), Vec(1e10)));
    return select(x > 0.0, factor - tail, tail);
}

template <class Read>
XSIMD_INLINE Vec by_lane(Read read) {
    double lanes[kWidth];
    for (int lane = 0; lane < kWidth; ++lane) lanes[lane] = read(lane);
    return load(lanes);
}

XSIMD_INLINE Vec dot(int count, const double* weights, const Vec* values) {
    Vec even(0.0), odd(0.0);
    for (int k = 0; k < count; k += 2) {
        even = xsimd::fma(Vec(weights[k]), values[k], even);
        odd = xsimd::fma(Vec(weights[k + 1]), values[k + 1], odd);
    }
    return even + odd;
}

/// The log price in units of its deviation, over a span of time that counts as 1.
struct Motion {
    XSIMD_INLINE Motion(Vec r, Vec q, Vec s)
        : rate(r),
          dividend(q),
          deviation(s),
          drift((r - q) / s - 0.5 * s),
          speed(xsimd::sqrt(xsimd::max(drift * drift + 2.0 * r, Vec(1e-14)))) {}

    XSIMD_INLINE Motion over(Vec span) const {
        return {rate * span, dividend * span, deviation * xsimd::sqrt(span)};
    }
    /// speed + drift and speed − drift. Discounted, a fall by x is worth exp(−x × the first).
    XSIMD_INLINE Vec down() const {
        return select(drift < -0.5 * speed, 2.0 * rate / (speed - drift), speed + drift);
    }
    XSIMD_INLINE Vec up() const {
        return select(drift > 0.5 * speed, 2.0 * rate / (speed + drift), speed - drift);
    }

    Vec rate, dividend, deviation, drift;
    Vec speed;  // √(2 λ)
};

/// The depth's form near expiry, bent towards that of the perpetual put.
XSIMD_INLINE void guess_shape(const BoundaryScheme& scheme, const Motion& m, Vec log_limit,
                              Vec* shape) {
    const Vec s = m.deviation, lead = xsimd::max(m.rate - m.dividend, Vec(0.0)) / s;
    const Vec deepest =
        xsimd::max((xsimd::log1p(s / (m.down() + 1e-100)) + log_limit) / s, Vec(0.02));
    for (int i = 0; i < scheme.nodes; ++i) {
        const double root = scheme.node_roots[i];
        const Vec pull = (5.0 * lead + 3.5 * root * m.rate) * root + 1e-100;
        const Vec early = xsimd::sqrt(2.0 * xsimd::log(1.6 + 1.0 / pull)) + log_limit / (s * root);
        const Vec free = xsimd::max(early, Vec(0.64)) + 0.35 * root * s,
                  part = free * root / deepest;
        shape[i] = free / xsimd::sqrt(1.0 + part * part);
    }
}

/// The equation at node i is gains = losses, each a sum of positive terms. Writes the slopes of
/// ln(gains / losses) in the shape, and after them its value. `kept` is exp(−q t) at the points.
XSIMD_INLINE void linearise(const BoundaryScheme& scheme, int i, const Motion& m, Vec log_limit,
                            const Vec* kept, const Vec* shape, Vec* row) {
    const BoundaryQuadrature& rule = scheme.until[i];
    const int n = scheme.nodes;
    const double root = scheme.node_roots[i];
    const Vec s = m.deviation, per_s = 1.0 / s, depth = shape[i] * root;
    Vec d[kMostBoundaryPoints], on_strike[kMostBoundaryPoints], on_share[kMostBoundaryPoints];
    for (int j = 0; j < rule.points; ++j)
        d[j] = (dot(n, rule.depths + j * n, shape) - depth) * (1 / rule.roots[j]) +
               m.drift * rule.roots[j];
    for (int j = 0; j < rule.points; ++j) {
        on_strike[j] = bell(d[j], m.rate * rule.times[j]);
        on_share[j] = bell(d[j] + s * rule.roots[j], m.dividend * rule.times[j]);
    }
    Vec interest(0.0), yield(0.0);
    for (int j = 0; j < rule.points; ++j) {
        const Vec weight = per_s * (rule.weights[j] / rule.roots[j]);
        interest += weight * on_strike[j];
        yield += weight * on_share[j] +
                 rule.weights[j] * short_below(d[j] + s * rule.roots[j], kept[j], on_share[j]);
    }
    const Vec d_expiry = (log_limit * per_s - depth) * (1 / root) + (m.drift + s) * root;
    const Vec at_expiry = bell(d_expiry, m.dividend * (root * root));
    const Vec earned = m.rate * clipped_exp(s * depth - log_limit);
    const Vec saved = xsimd::max(-m.dividend, Vec(0.0)), paid = xsimd::max(m.dividend, Vec(0.0));
    const Vec per_gains = 1.0 / (earned * interest + saved * yield);
    const Vec per_losses =
        1.0 / (short_below(d_expiry, kept[rule.points], at_expiry) + paid * yield);
    const Vec by_interest = earned * per_gains, by_yield = saved * per_gains - paid * per_losses;
    Vec own = by_interest * interest * s;
    for (int j = 0; j < rule.points; ++j) {
        d[j] *= (by_interest * on_strike[j] + by_yield * on_share[j]) * per_s *
                (-rule.weights[j] / rule.times[j]);
        own -= d[j];
    }
    for (int k = 0; k < n; k += 2) {
        Vec even(0.0), odd(0.0);
        for (int j = 0; j < rule.points; ++j) {
            even = xsimd::fma(Vec(rule.depths[j * n + k]), d[j], even);
            odd = xsimd::fma(Vec(rule.depths[j * n + k + 1]), d[j], odd);
        }
        row[k] = even;
        row[k + 1] = odd;
    }
    row[i] += own * root + at_expiry * per_losses;
    row[n] = xsimd::log(per_losses / per_gains);
}

using Equations = Vec[kMostBoundaryNodes][kMostBoundaryNodes + 1];

/// Leaves the solution in column n. A node depends mostly on earlier ones, so no pivots are needed.
XSIMD_INLINE void eliminate(int n, Equations& rows) {
    for (int i = 0; i < n; ++i) {
        const Vec scale = 1.0 / rows[i][i];
        for (int k = i + 1; k <= n; ++k) rows[i][k] *= scale;
        for (int later = i + 1; later < n; ++later) {
            const Vec factor = rows[later][i];
            for (int k = i + 1; k <= n; ++k)
                rows[later][k] = xsimd::fnma(factor, rows[i][k], rows[later][k]);
        }
    }
    for (int i = n - 1; i > 0; --i)
        for (int k = 0; k < i; ++k) rows[k][n] = xsimd::fnma(rows[k][i], rows[i][n], rows[k][n]);
}

QUADHEDGE_FLAT void find_boundaries(const BoundaryScheme& scheme, double tolerance,
                                    std::size_t count, PutBoundary* boundaries) {
    const int n = scheme.nodes;
    for (std::size_t first = 0; first < count; first += kWidth) {
        const int used = count - first < kWidth ? static_cast<int>(count - first) : kWidth;
        PutBoundary* const puts = boundaries + first;
        const auto field = [&](double PutBoundary::* member) {
            return by_lane([&](int lane) { return puts[lane < used ? lane : 0].*member; });
        };
        const Motion life(field(&PutBoundary::rate), field(&PutBoundary::dividend),
                          field(&PutBoundary::deviation));
        const Vec horizon = xsimd::min(2 * kSettled / (life.speed * life.speed), Vec(1.0));
        const Motion m = life.over(horizon);
        const Vec log_limit =
            xsimd::log(select(life.dividend > life.rate, life.rate / life.dividend, Vec(1.0)));
        Vec shape[kMostBoundaryNodes], kept[kMostBoundaryNodes][kMostBoundaryPoints + 1];
        guess_shape(scheme, m, log_limit, shape);
        for (int i = 0; i < n; ++i) {
            const BoundaryQuadrature& rule = scheme.until[i];
            for (int j = 0; j < rule.points; ++j)
                kept[i][j] = bounded_exp(-m.dividend * rule.times[j]);
            kept[i][rule.points] =
                bounded_exp(-m.dividend * (scheme.node_roots[i] * scheme.node_roots[i]));
        }
        // A lane stops by itself, so that its result does not depend on the others.
        auto open = m.deviation > kLeastSolved;
        Vec last_step(0.0);
        for (int step = 0; step < kMostSteps && xsimd::any(open); ++step) {
            Equations rows;
            for (int i = 0; i < n; ++i) linearise(scheme, i, m, log_limit, kept[i], shape, rows[i]);
            eliminate(n, rows);
            Vec squares(0.0);
            for (int i = 0; i < n; ++i) {
                const Vec change = rows[i][n] * scheme.node_roots[i], most = 0.5 * shape[i];
                squares += change * change;
                shape[i] -= select(open, xsimd::clip(rows[i][n], -most, most), Vec(0.0));
            }
            last_step = select(open, xsimd::sqrt(squares * (1.0 / n)), last_step);
            open = open & (last_step > tolerance);
        }
        const auto write = [&](Vec values, auto place) {
            double lanes[kWidth];
            store(lanes, values);
            for (int lane = 0; lane < used; ++lane) place(puts[lane]) = lanes[lane];
        };
        write(horizon, [](PutBoundary& put) -> double& { return put.horizon; });
        write(log_limit, [](PutBoundary& put) -> double& { return put.log_limit; });
        write(last_step, [](PutBoundary& put) -> double& { return put.last_step; });
        for (int i = 0; i < n; ++i)
            write(shape[i], [i](PutBoundary& put) -> double& { return put.shape[i]; });
    }
}

/// A value, and its derivatives in the log spot over the deviation.
struct Jet {
    Vec value, slope, curvature;
};

/// The premium if the boundary stayed at today's `level`, which is `above` deviations under the
/// spot.
XSIMD_INLINE Jet premium_if_level(const Motion& m, Vec spot, Vec level, Vec above) {
    const Vec s = m.deviation, d = above + m.drift, density = bell(d, m.rate);
    const Vec down = m.down(), up = m.up();
    const Vec strike = precise_below(-d, bounded_exp(-m.rate), density);
    const Vec share = precise_below(-d - s, spot * bounded_exp(-m.dividend), level * density);
    const Vec near = precise_below(m.speed - above, clipped_exp(-above * down), density);
    const Vec far = density * mills_ratio(xsimd::min(m.speed + above, Vec(1e10)));
    const Vec of_near = (up - level * (up - s)) / (2.0 * m.speed), of_far = 1.0 - level - of_near;
    return {share - strike + of_near * near + of_far * far,
            s * share - down * of_near * near + up * of_far * far,
            s * s * share + down * down * of_near * near + up * up * of_far * far +
                density * (down * of_near - up * of_far - s * level)};
}

/// What exercise earns per year at a time t, with the boundary `above` deviations under the spot.
struct Earnings {
    XSIMD_INLINE Jet operator()(Vec above) const {
        const Vec s = m.deviation, d = above * per_root + m.drift * root;
        const Vec on_strike = bell(d, m.rate * time);
        const Vec on_share = spot * bell(d + s * root, m.dividend * time);
        const Vec lost = m.dividend * short_below(-d - s * root, share, on_share);
        const Vec crossing = (m.dividend * on_share - m.rate * on_strike) * per_root;
        return {m.rate * short_below(-d, discount, on_strike) - lost, crossing - s * lost,
                (s * m.dividend * on_share - crossing * d) * per_root - s * s * lost};
    }

    const Motion& m;
    Vec spot, time, root = xsimd::sqrt(time), per_root = 1.0 / root;
    Vec discount = bounded_exp(-m.rate * time), share = spot * bounded_exp(-m.dividend * time);
};

/// The integrand is sharp when the spot is near the boundary. Its excess over that of a level
/// boundary is not, and the level one has a closed form.
QUADHEDGE_FLAT void premiums(int nodes, const BoundaryQuadrature& whole,
                             const PutBoundary* boundaries, std::size_t count, const int* which,
                             const double* log_spots, ExercisePremium* out) {
    for (std::size_t first = 0; first < count; first += kWidth) {
        const int used = count - first < kWidth ? static_cast<int>(count - first) : kWidth;
        const PutBoundary* puts[kWidth];
        for (int lane = 0; lane < kWidth; ++lane)
            puts[lane] = boundaries + which[first + (lane < used ? lane : used - 1)];
        const auto field = [&](double PutBoundary::* member) {
            return by_lane([&](int lane) { return puts[lane]->*member; });
        };
        const Motion m(field(&PutBoundary::rate), field(&PutBoundary::dividend),
                       field(&PutBoundary::deviation));
        const Vec horizon = field(&PutBoundary::horizon), scale = xsimd::sqrt(horizon),
                  s = m.deviation;
        Vec shape[kMostBoundaryNodes];
        for (int i = 0; i < nodes; ++i)
            shape[i] = scale * by_lane([&](int lane) { return puts[lane]->shape[i]; });
        const Vec log_spot = load_some(log_spots + first, used), spot = clipped_exp(log_spot);
        const Vec log_level = field(&PutBoundary::log_limit) - s * shape[nodes - 1];
        // A little under the boundary the premium goes on smoothly, for differences across it.
        const Vec distance = log_spot - log_level;
        const Vec above = xsimd::max(distance / s, -0.1 / (1.0 + m.speed));
        Jet sum = premium_if_level(m, spot, clipped_exp(log_level), above);
        for (int j = 0; j < whole.points; ++j) {
            const Earnings earnings{m, spot, 1.0 - horizon + horizon * whole.times[j]};
            const Vec rise = shape[nodes - 1] - dot(nodes, whole.depths + j * nodes, shape);
            const Jet real = earnings(above - rise), level = earnings(above);
            const Vec weight = horizon * whole.weights[j];
            sum.value += weight * (real.value - level.value);
            sum.slope += weight * (real.slope - level.slope);
            sum.curvature += weight * (real.curvature - level.curvature);
        }
        double rows[4][kWidth];
        store(rows[0], distance);
        store(rows[1], sum.value);
        store(rows[2], sum.slope / s);
        store(rows[3], sum.curvature / (s * s));
        for (int lane = 0; lane < used; ++lane)
            out[first + lane] = {rows[0][lane], rows[1][lane], rows[2][lane], rows[3][lane]};
    }
}

}  // namespace

const EarlyExerciseKernels early_exercise_kernels{find_boundaries, premiums};

}  // namespace quadhedge::detail::QUADHEDGE_ISA
