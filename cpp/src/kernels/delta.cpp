#include "kernels/delta.hpp"

#include "kernels/simd.hpp"

namespace quadhedge::detail::QUADHEDGE_ISA {
namespace {

/// Beyond so many deviations the normal tail and density are below 1e-190.
constexpr double kReach = 30;

void add_knot(std::size_t count, const double* log_forward, const double* variance,
              double log_strike, double kink, double spike, double* slopes) {
    for (std::size_t i = 0; i < count; i += kWidth) {
        const std::size_t left = count - i;
        const Vec v = load_some(variance + i, left), precision = 1.0 / xsimd::sqrt(v);
        const Vec d1 =
            xsimd::clip((load_some(log_forward + i, left) - log_strike + 0.5 * v) * precision,
                        Vec(-kReach), Vec(kReach));
        Vec sum = load_some(slopes + i, left);
        if (kink != 0) sum += 0.5 * kink * xsimd::erfc(-0.70710678118654752 * d1);
        if (spike != 0) sum += 0.39894228040143268 * spike * precision * xsimd::exp(-0.5 * d1 * d1);
        store_some(slopes + i, sum, left);
    }
}

}  // namespace

const DeltaKernels delta_kernels{add_knot};

}  // namespace quadhedge::detail::QUADHEDGE_ISA
