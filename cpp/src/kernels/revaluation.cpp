#include "kernels/revaluation.hpp"

#include "kernels/normal_tail.hpp"

namespace quadhedge::detail::QUADHEDGE_ISA {
namespace {

/// The premium's parabola is flat beyond so many reaches.
constexpr double kFurthest = 2.5;

/// A NaN gives `low`, so that no index is ever made of one.
XSIMD_INLINE Vec within(Vec x, double low, double high) {
    return xsimd::select(x > low, xsimd::min(x, Vec(high)), Vec(low));
}

XSIMD_INLINE Vec shape_at(const SmileScenarios& s, Vec moneyness) {
    const double cells = s.points - 1;
    const Vec place = within((moneyness - s.first) * (cells / (s.last - s.first)), 0, cells);
    const Vec cell = xsimd::min(xsimd::floor(place), Vec(cells - 1));
    double starts[kWidth];
    int indices[kWidth];
    store(starts, cell);
    for (int lane = 0; lane < kWidth; ++lane) indices[lane] = static_cast<int>(starts[lane]);
    const Vec left = pick(s.shape, indices);
    return xsimd::fma(place - cell, pick(s.shape + 1, indices) - left, left);
}

/// amount × N(d), where `density` is amount × n(d).
XSIMD_INLINE Vec weighted(Vec amount, Vec d, Vec density) {
    const Vec tail = density * short_mills_ratio(xsimd::min(xsimd::abs(d), Vec(kNormalReach)));
    return xsimd::select(d > 0.0, amount - tail, tail);
}

XSIMD_INLINE Vec premium(const SmileScenarios& s, const RevaluedOption& option, std::size_t i,
                         Vec log_deviation) {
    Vec terms[3] = {0.0, 0.0, 0.0};
    for (int node = 0; node < s.nodes; ++node) {
        const Vec weight = load(s.weights + node * s.count + i);
        for (int k = 0; k < 3; ++k)
            terms[k] = xsimd::fma(weight, Vec(option.premiums[k * s.nodes + node]), terms[k]);
    }
    const Vec away =
        within((log_deviation - option.middle) * (1 / option.reach), -kFurthest, kFurthest);
    return xsimd::fma(xsimd::fma(terms[2], away, terms[1]), away, terms[0]);
}

void profits(const SmileScenarios& s, const RevaluedOption& option, double* out) {
    // Short loops let the processor overlap the long chains of several vectors.
    for (std::size_t i = 0; i < s.count; i += kWidth) {
        const Vec moneyness = (option.log_strike - load(s.log_forward + i)) / load(s.width + i);
        const Vec x = within(moneyness, s.left_wing, s.right_wing);
        const Vec shock = x * xsimd::fma(0.5 * x, load(s.bend + i), load(s.tilt + i));
        store(out + i, option.offset + shape_at(s, moneyness) + load(s.level + i) + shock);
    }
    Vec sum(0.0);
    for (std::size_t i = 0; i < s.count; i += kWidth) {
        const Vec log_deviation = load(out + i), deviation = bounded_exp(log_deviation);
        const Vec forward = load(s.forward + i), strike(option.strike);
        const Vec d1 = (load(s.log_forward + i) - option.log_strike) / deviation + 0.5 * deviation;
        const Vec density = forward * normal_density(d1);
        Vec value = s.discount * option.sign *
                    (weighted(forward, option.sign * d1, density) -
                     weighted(strike, option.sign * (d1 - deviation), density));
        if (option.premiums)
            value = xsimd::max(value + premium(s, option, i, log_deviation),
                               option.sign * (load(s.spot + i) - strike));
        store(out + i, value);
        sum += value;
    }
    const double mean = xsimd::reduce_add(sum) / static_cast<double>(s.count);
    for (std::size_t i = 0; i < s.count; i += kWidth) store(out + i, load(out + i) - mean);
}

}  // namespace

const RevaluationKernels revaluation_kernels{profits};

}  // namespace quadhedge::detail::QUADHEDGE_ISA
