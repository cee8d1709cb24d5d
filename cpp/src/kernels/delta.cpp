// Apart from kernels/black.cpp, since this runs on every step of every path. It needs no price,
// starts from logarithms, and has no use for relative precision in the tails.
#include "kernels/delta.hpp"

#include "kernels/exponential.hpp"

namespace quadhedge::detail::QUADHEDGE_ISA {
namespace {

/// Beyond so many deviations the normal tail and density are below 1e-190.
constexpr double kReach = 30;

/// The normal tail beyond x ≥ 0 over exp(−x² / 2), by Hart (1968). The tail is good to 1e-15.
XSIMD_INLINE Vec scaled_tail(Vec x) {
    constexpr double kAbove[] = {0.700383064443688, 6.37396220353165, 33.912866078383,
                                 112.079291497871,  221.213596169931, 220.206867912376};
    constexpr double kBelow[] = {1.75566716318264, 16.064177579207,  86.7807322029461,
                                 296.564248779674, 637.333633378831, 793.826512519948,
                                 440.413735824752};
    Vec above(0.0352624965998911), below(0.0883883476483184);
    for (const double c : kAbove) above = xsimd::fma(above, x, Vec(c));
    for (const double c : kBelow) below = xsimd::fma(below, x, Vec(c));
    return above / below;
}

void add_knot(std::size_t count, const double* log_forward, const double* variance,
              double log_strike, double kink, double spike, double* slopes) {
    for (std::size_t i = 0; i < count; i += kWidth) {
        const std::size_t left = count - i;
        const Vec v = load_some(variance + i, left), precision = 1.0 / xsimd::sqrt(v);
        const Vec d1 =
            xsimd::clip((load_some(log_forward + i, left) - log_strike + 0.5 * v) * precision,
                        Vec(-kReach), Vec(kReach));
        const Vec bell = bounded_exp(-0.5 * d1 * d1), tail = bell * scaled_tail(xsimd::abs(d1));
        const Vec slope = kink * xsimd::select(d1 > 0.0, 1.0 - tail, tail) +
                          0.39894228040143268 * spike * precision * bell;
        store_some(slopes + i, load_some(slopes + i, left) + slope, left);
    }
}

}  // namespace

const DeltaKernels delta_kernels{add_knot};

}  // namespace quadhedge::detail::QUADHEDGE_ISA
