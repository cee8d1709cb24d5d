#include "kernels/box_spline.hpp"

#include "kernels/bspline.hpp"
#include "kernels/simd.hpp"

namespace quadhedge::detail::QUADHEDGE_ISA {
namespace {

constexpr int kTaps = kBoxOrder;
constexpr int kRun = kTaps * kBoxFields;  // the doubles that lie together along the last axis
static_assert(kRun % kWidth == 0);

template <int Axes>
void read_axes(const double* table, std::size_t side, const double* at, double* out) {
    double weights[Axes][kLanes];
    std::size_t corner = 0;
    for (int axis = 0; axis < Axes; ++axis) {
        const int cell = static_cast<int>(at[axis]);
        corner = corner * side + (cell - 2);
        const Vec fraction(at[axis] - cell);
        for (int tap = 0; tap < kTaps; tap += kWidth) {
            Vec sum = load(kBSpline<kTaps>.powers[0] + tap);
            for (int power = 1; power < kTaps; ++power)
                sum = xsimd::fma(sum, fraction, load(kBSpline<kTaps>.powers[power] + tap));
            store(weights[axis] + tap, sum);
        }
    }
    Vec sums[kRun / kWidth];
    for (Vec& sum : sums) sum = Vec(0.0);
    for (int i = 0; i < (Axes == 3 ? kTaps : 1); ++i) {
        for (int j = 0; j < kTaps; ++j) {
            const Vec weight((Axes == 3 ? weights[0][i] : 1.0) * weights[Axes - 2][j]);
            const double* run = table + (corner + (i * side + j) * side) * kBoxFields;
            for (int v = 0; v < kRun / kWidth; ++v)
                sums[v] = xsimd::fma(weight, load(run + v * kWidth), sums[v]);
        }
    }
    double run[kRun], total[kBoxFields] = {};
    for (int v = 0; v < kRun / kWidth; ++v) store(run + v * kWidth, sums[v]);
    for (int tap = 0; tap < kTaps; ++tap)
        for (int field = 0; field < kBoxFields; ++field)
            total[field] += weights[Axes - 1][tap] * run[tap * kBoxFields + field];
    for (int field = 0; field < kBoxFields; ++field) out[field] = total[field];
}

void read(const double* table, int axes, std::size_t side, const double* at, double* out) {
    axes == 2 ? read_axes<2>(table, side, at, out) : read_axes<3>(table, side, at, out);
}

}  // namespace

const BoxSplineKernels box_spline_kernels{read};

}  // namespace quadhedge::detail::QUADHEDGE_ISA
