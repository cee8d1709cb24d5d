#include "kernels/trinomial.hpp"

#include "kernels/exponential.hpp"

namespace quadhedge::detail::QUADHEDGE_ISA {
namespace {

using xsimd::select;

constexpr double kLaneNumbers[kLanes] = {0, 1, 2, 3, 4, 5, 6, 7};

XSIMD_INLINE Vec price_at(const PriceNodes& nodes, Vec node) {
    const Vec log_price = xsimd::fma(node, Vec(nodes.spacing), Vec(nodes.log_lowest));
    return bounded_exp(xsimd::clip(log_price, Vec(-kLargestExponent), Vec(kLargestExponent)));
}

void prices(const PriceNodes& nodes, double* out) {
    for (int j = 0; j < nodes.count; j += kWidth)
        store(out + j, price_at(nodes, load(kLaneNumbers) + static_cast<double>(j)));
}

/// Each lane holds a run of `rows` neighbouring nodes, so that a node's neighbours are whole
/// vectors. Beyond the outermost nodes the value is linear in the price.
template <bool Exercised>
XSIMD_INLINE void take_steps(const PriceNodes& nodes, const TrinomialSteps& steps, int rows,
                             const double* prices, double* values) {
    const Vec side(steps.side), middle(steps.middle), owed(steps.sign * steps.strike);
    const Vec up = bounded_exp(Vec(nodes.spacing)), down = 1.0 / up;
    const Vec shrink = bounded_exp(Vec(-steps.drift));
    Vec shares = steps.sign * bounded_exp(Vec(steps.drift * steps.count));
    const auto lowest = load(kLaneNumbers) == 0.0, highest = load(kLaneNumbers) == kWidth - 1.0;
    const int last = (rows - 1) * kWidth;
    for (int step = 0; step < steps.count; ++step) {
        shares *= shrink;
        const Vec bottom = load(values), top = load(values + last);
        const Vec over = select(highest, xsimd::fma(top - load(values + last - kWidth), up, top),
                                xsimd::rotate_left<1>(bottom));
        Vec below = select(lowest, xsimd::fma(bottom - load(values + kWidth), down, bottom),
                           xsimd::rotate_right<1>(top));
        Vec here = bottom;
        const auto advance = [&](int i, Vec above) {
            Vec value = xsimd::fma(side, below + above, middle * here);
            if (Exercised) value = xsimd::max(value, xsimd::fms(shares, load(prices + i), owed));
            store(values + i, value);
            below = here;
            here = above;
        };
        for (int i = 0; i < last; i += kWidth) advance(i, load(values + i + kWidth));
        advance(last, over);
    }
}

QUADHEDGE_FLAT void roll_back(const PriceNodes& nodes, const TrinomialSteps& steps, double* values,
                              double* scratch) {
    const int rows = nodes.count / kWidth;
    double *const runs = scratch, *const run_prices = scratch + nodes.count;
    int starts[kWidth];
    for (int lane = 0; lane < kWidth; ++lane) starts[lane] = lane * rows;
    for (int i = 0; i < rows; ++i) store(runs + i * kWidth, pick(values + i, starts));
    if (steps.sign == 0) {
        take_steps<false>(nodes, steps, rows, run_prices, runs);
    } else {
        const Vec first = load(kLaneNumbers) * static_cast<double>(rows);
        for (int i = 0; i < rows; ++i)
            store(run_prices + i * kWidth, price_at(nodes, first + static_cast<double>(i)));
        take_steps<true>(nodes, steps, rows, run_prices, runs);
    }
    for (int i = 0; i < rows; ++i)
        for (int lane = 0; lane < kWidth; ++lane)
            values[starts[lane] + i] = runs[i * kWidth + lane];
}

void interpolate(const PriceNodes& nodes, const double* values, std::size_t count,
                 const double* prices, double* out) {
    const int last = nodes.count - 1;
    const Vec low = price_at(nodes, Vec(0.0)), high = price_at(nodes, Vec(last));
    const Vec low_slope = (values[1] - values[0]) / (price_at(nodes, Vec(1.0)) - low);
    const Vec high_slope =
        (values[last] - values[last - 1]) / (high - price_at(nodes, Vec(last - 1)));
    for (std::size_t i = 0; i < count; i += kWidth) {
        const Vec price = load_some(prices + i, count - i);
        const Vec place =
            (xsimd::log(xsimd::clip(price, low, high)) - nodes.log_lowest) * (1 / nodes.spacing);
        const Vec wanted = xsimd::floor(place) - 2.0;
        const Vec first = select(wanted > 0.0, xsimd::min(wanted, Vec(last - 5)), Vec(0.0));
        double firsts[kWidth];
        int indices[kWidth];
        store(firsts, first);
        for (int lane = 0; lane < kWidth; ++lane) indices[lane] = static_cast<int>(firsts[lane]);
        // Newton's forward differences.
        Vec terms[6];
        for (int k = 0; k < 6; ++k) terms[k] = pick(values + k, indices);
        for (int order = 1; order < 6; ++order)
            for (int k = 5; k >= order; --k) terms[k] -= terms[k - 1];
        const Vec t = place - first;
        Vec value = terms[5];
        for (int k = 4; k >= 0; --k)
            value = xsimd::fma(value, (t - static_cast<double>(k)) * (1.0 / (k + 1)), terms[k]);
        value = select(price < low, values[0] + low_slope * (price - low), value);
        value = select(price > high, values[last] + high_slope * (price - high), value);
        store_some(out + i, value, count - i);
    }
}

}  // namespace

const TrinomialKernels trinomial_kernels{prices, roll_back, interpolate};

}  // namespace quadhedge::detail::QUADHEDGE_ISA
