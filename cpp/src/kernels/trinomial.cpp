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

/// At x nodes from the exercise boundary, the time value is `bend` × x², where `bend` is three
/// times the cost of a step's delay. For x from 0 to 1 a neighbour is exercised, and a step gives
/// only `bend` × (x² − (1 − x)² / 6). Solving that for x puts the boundary between the nodes.
XSIMD_INLINE Vec time_value_at_boundary(Vec stepped, Vec bend) {
    const Vec sum = xsimd::fma(stepped, Vec(30.0), 6.0 * bend);
    return 0.04 * (sum + bend) - 0.08 * xsimd::sqrt(sum * bend);
}

/// Until two steps have spread the corrections around a kink, full exercise would clip them. Gentle
/// exercise adds no more than the cost of the step's delay.
enum class Exercise { none, gentle, full };
constexpr int kGentleSteps = 2;

/// Each lane holds a run of `rows` neighbouring nodes, so that a node's neighbours are whole
/// vectors. Beyond the outermost nodes the value is linear in the price.
template <Exercise Kind>
XSIMD_INLINE void take_steps(const PriceNodes& nodes, const TrinomialSteps& steps, int rows,
                             int first, int end, const double* prices, double* values) {
    const Vec side(steps.side), middle(steps.middle), owed(steps.sign * steps.strike);
    const Vec up = bounded_exp(Vec(nodes.spacing)), down = 1.0 / up;
    const Vec shrink = bounded_exp(Vec(-steps.drift));
    Vec shares = steps.sign * bounded_exp(Vec(steps.drift * (steps.count - first)));
    const auto lowest = load(kLaneNumbers) == 0.0, highest = load(kLaneNumbers) == kWidth - 1.0;
    const Vec bend_per_share(3 * steps.sign * steps.delay_per_price),
        bend_of_strike(3 * steps.delay);
    const int last = (rows - 1) * kWidth;
    for (int step = first; step < end; ++step) {
        shares *= shrink;
        const Vec bend_per_price = bend_per_share * shares;
        const Vec bottom = load(values), top = load(values + last);
        const Vec over = select(highest, xsimd::fma(top - load(values + last - kWidth), up, top),
                                xsimd::rotate_left<1>(bottom));
        Vec below = select(lowest, xsimd::fma(bottom - load(values + kWidth), down, bottom),
                           xsimd::rotate_right<1>(top));
        Vec here = bottom;
        const auto advance = [&](int i, Vec above) {
            Vec value = xsimd::fma(side, below + above, middle * here);
            if constexpr (Kind != Exercise::none) {
                const Vec price = load(prices + i), gain = xsimd::fms(shares, price, owed);
                const Vec bend = xsimd::fma(bend_per_price, price, bend_of_strike),
                          kept = value - gain;
                if constexpr (Kind == Exercise::gentle) {
                    value += xsimd::max(xsimd::min(-kept, bend * (1.0 / 3)), Vec(0.0));
                } else {
                    const auto near = xsimd::max(kept, -6.0 * kept) < bend;
                    value = xsimd::max(value, gain);
                    if (xsimd::any(near))
                        value = select(near, gain + time_value_at_boundary(kept, bend), value);
                }
            }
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
        take_steps<Exercise::none>(nodes, steps, rows, 0, steps.count, run_prices, runs);
    } else {
        const Vec first = load(kLaneNumbers) * static_cast<double>(rows);
        for (int i = 0; i < rows; ++i)
            store(run_prices + i * kWidth, price_at(nodes, first + static_cast<double>(i)));
        take_steps<Exercise::gentle>(nodes, steps, rows, 0, kGentleSteps, run_prices, runs);
        take_steps<Exercise::full>(nodes, steps, rows, kGentleSteps, steps.count, run_prices, runs);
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
