// With x = |ln(forward / strike)| and the deviation s, let u = x / s − s / 2 and w = u + s. The
// time value is the share n(u) (M(u) − M(w)) of the lesser of forward and strike, where M is Mills'
// ratio. What that share lacks of 1 is n(u) (M(−u) + M(w)), and its slope in s is n(u).
#include "kernels/black.hpp"

#include "kernels/normal_tail.hpp"

namespace quadhedge::detail::QUADHEDGE_ISA {
namespace {

using Mask = Vec::batch_bool_type;
using xsimd::select;

constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();
constexpr double kTiny = std::numeric_limits<double>::min();

/// A polynomial at a, and the slope of its chord from a to b.
struct Chord {
    Vec value, slope;
};

template <int Terms>
XSIMD_INLINE Chord chord(Vec a, Vec b, const double (&coefficients)[Terms]) {
    Chord out{xsimd::fma(Vec(coefficients[0]), a, Vec(coefficients[1])), Vec(coefficients[0])};
    for (int i = 2; i < Terms; ++i) {
        out.slope = xsimd::fma(out.slope, b, out.value);
        out.value = xsimd::fma(out.value, a, Vec(coefficients[i]));
    }
    return out;
}

/// The share over n(u), or where `lacking` what it lacks. Chords take the difference of the two
/// ratios without cancellation, however small s is.
XSIMD_INLINE Vec share_over_density(Vec u, Vec s, Mask lacking) {
    const Vec w = u + s, a = select(lacking, -u, u), gap = select(lacking, w + u, s);
    const Chord above = chord(a, w, kMillsAbove), below = chord(a, w, kMillsBelow);
    const Vec below_at_w = xsimd::fma(gap, below.slope, below.value);
    const Vec fall = gap * (above.value * below.slope - above.slope * below.value);
    return select(lacking, 2.0 * above.value * below_at_w - fall, fall) /
           (below.value * below_at_w);
}

XSIMD_INLINE Vec intrinsic(Vec sign, Vec forward, Vec strike) {
    const Vec gain = sign * (forward - strike);
    return select(gain <= 0.0, Vec(0.0), gain);
}

/// Finite also where either is zero.
XSIMD_INLINE Vec log_ratio(Vec forward, Vec strike) {
    const Vec ratio = select(strike > 0.0, forward / strike, Vec(1 / kTiny));
    return xsimd::log(xsimd::clip(ratio, Vec(kTiny), Vec(1 / kTiny)));
}

XSIMD_INLINE Vec price_of(Vec sign, Vec forward, Vec strike, Vec deviation) {
    const Vec s = xsimd::clip(deviation, Vec(kTiny), Vec(1e6));
    const Vec u =
        xsimd::min(xsimd::abs(log_ratio(forward, strike)) / s - 0.5 * s, Vec(kNormalReach));
    const Mask lacking = u < kLeastMills;
    const Vec part = normal_density(u) * share_over_density(u, s, lacking);
    const Vec share = select(deviation > 0.0, select(lacking, 1.0 - part, part), deviation);
    return intrinsic(sign, forward, strike) + xsimd::min(forward, strike) * share;
}

/// A start within about a tenth of the deviation. For a small share it is the normal model's.
XSIMD_INLINE Vec first_deviation(Vec x, Vec part, Vec log_part, Mask lacking) {
    const Vec u = select(lacking, 0.5 - xsimd::sqrt(-2.0 * log_part), Vec(-0.68));
    const Vec at_u = xsimd::sqrt(u * u + 2.0 * x) - u;
    const Vec ratio = xsimd::clip(x / part, Vec(1e-8), Vec(1 / kTiny));
    const Vec y = xsimd::log(1.0 + ratio) + 0.5 * ratio * part;
    const Vec normal = ratio * part * xsimd::sqrt(6.1 + 0.42 * y) / y;
    return select(lacking, at_u, xsimd::min(normal, at_u));
}

/// Householder's method of order four on the logarithm of the share, or of what it lacks if that is
/// less. A lane stops by itself, so that its result does not depend on the others.
XSIMD_INLINE Vec deviation_of(Vec price, Vec sign, Vec forward, Vec strike) {
    const Vec most = xsimd::min(forward, strike);
    const Vec share = (price - intrinsic(sign, forward, strike)) / most;
    const Vec lack = (select(sign > 0.0, forward, strike) - price) / most;
    const Mask exists = (share >= kTiny) & (lack > 0.0), lacking = exists & (lack < share);
    const Vec part = select(exists, select(lacking, lack, share), Vec(0.1));
    const Vec x = select(exists, xsimd::abs(log_ratio(forward, strike)), Vec(0.0));
    Vec s = first_deviation(x, part, xsimd::log(part), lacking);
    const Vec scale = 1.0 / (part * kRootTwoPi), direction = select(lacking, Vec(-1.0), Vec(1.0));
    Mask open = exists;
    for (int round = 0; round < 40 && xsimd::any(open); ++round) {
        const Vec a = x / s, t = 0.5 * s, u = a - t;
        const Vec ratio = share_over_density(u, s, lacking);
        // The miss, and its derivatives in units of s: the first, and the next two over the first.
        const Vec miss = xsimd::log(xsimd::min(ratio * scale, Vec(1 / kTiny))) - 0.5 * u * u;
        const Vec first = direction * s / ratio, bend = a * a - t * t, second = bend - first;
        const Vec third = second * (second - first) - 3.0 * a * a - t * t;
        const Vec newton = -miss / first;
        const Vec gain =
            (1.0 + 0.5 * second * newton) / (1.0 + newton * (second + third * newton * (1.0 / 6)));
        const Vec step = newton * select((gain > 0.3) & (gain < 3.0), gain, Vec(1.0));
        // Each of the two forms holds on its own side of u = 0, and a little beyond.
        const Vec edge = xsimd::sqrt(0.49 + 2.0 * x) + 0.7 * direction;
        const Vec next = xsimd::fma(s, xsimd::max(step, Vec(-0.7)), s);
        s = select(open, select(lacking, xsimd::max(next, edge), xsimd::min(next, edge)), s);
        open = open & (xsimd::abs(newton) * (1.0 + t) > 1e-4);
    }
    return select(exists, s, Vec(kNaN));
}

XSIMD_INLINE Vec read(PerOption column, std::size_t first, std::size_t left) {
    return column.stride == 0 ? Vec(*column.values) : load_some(column.values + first, left);
}

/// A vector of options, with the present values of the share and of the strike at expiry.
struct Terms {
    XSIMD_INLINE Terms(const Europeans& options, std::size_t first, std::size_t left)
        : sign(read(options.sign, first, left)),
          spot(read(options.spot, first, left)),
          years(read(options.years, first, left)),
          rate(read(options.rate, first, left)),
          dividend(read(options.dividend, first, left)),
          kept(xsimd::exp(-dividend * years)),
          forward(spot * kept),
          strike(read(options.strike, first, left) * xsimd::exp(-rate * years)) {}

    Vec sign, spot, years, rate, dividend, kept, forward, strike;
};

void prices(std::size_t count, const double* sign, const double* forward, const double* strike,
            const double* deviation, double* out) {
    for (std::size_t i = 0; i < count; i += kWidth) {
        const std::size_t left = count - i;
        store_some(out + i,
                   price_of(load_some(sign + i, left), load_some(forward + i, left),
                            load_some(strike + i, left), load_some(deviation + i, left)),
                   left);
    }
}

void european_prices(std::size_t count, const Europeans& options, PerOption volatility,
                     double* out) {
    for (std::size_t i = 0; i < count; i += kWidth) {
        const Terms o(options, i, count - i);
        const Vec deviation = read(volatility, i, count - i) * xsimd::sqrt(o.years);
        store_some(out + i, price_of(o.sign, o.forward, o.strike, deviation), count - i);
    }
}

void european_greeks(std::size_t count, const Europeans& options, PerOption volatility, double* out,
                     std::size_t row_size) {
    for (std::size_t i = 0; i < count; i += kWidth) {
        const Terms o(options, i, count - i);
        const Vec root = xsimd::sqrt(o.years), sigma = read(volatility, i, count - i);
        const Vec s = sigma * root, price = price_of(o.sign, o.forward, o.strike, s);
        const Vec middle = log_ratio(o.forward, o.strike) / xsimd::max(s, Vec(kTiny));
        const Vec d1 = middle + 0.5 * s, d2 = middle - 0.5 * s, density = normal_density(d1);
        const Vec delta = o.sign * o.kept * normal_below(o.sign * d1, density);
        const Vec owed = o.sign * o.strike * normal_below(o.sign * d2, normal_density(d2));
        const Vec bell = o.forward * density;
        const Vec gamma = select(s * bell > 0.0, o.kept * density / (o.spot * s), Vec(0.0));
        const Vec theta = o.dividend * o.spot * delta - o.rate * owed - 0.5 * bell * sigma / root;
        const Vec rows[] = {price, delta, gamma, bell * root, select(root > 0.0, theta, Vec(0.0))};
        for (std::size_t k = 0; k < 5; ++k)
            store_some(out + k * row_size + i, select(xsimd::isnan(price), price, rows[k]),
                       count - i);
    }
}

void european_volatilities(std::size_t count, const Europeans& options, PerOption price,
                           double* out) {
    for (std::size_t i = 0; i < count; i += kWidth) {
        const Terms o(options, i, count - i);
        const Vec s = deviation_of(read(price, i, count - i), o.sign, o.forward, o.strike);
        store_some(out + i, select(o.years > 0.0, s / xsimd::sqrt(o.years), Vec(kNaN)), count - i);
    }
}

}  // namespace

const BlackKernels black_kernels{prices, european_prices, european_greeks, european_volatilities};

}  // namespace quadhedge::detail::QUADHEDGE_ISA
