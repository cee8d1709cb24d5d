#include "kernels/samples.hpp"

#include "kernels/simd.hpp"

// The compiler vectorises the plain loops.
namespace quadhedge::detail::QUADHEDGE_ISA {
namespace {

void to_value(const GridPoints& points, double scale, double constant, double slope,
              double* __restrict value) {
    const double *levels = points.levels, *undamped = points.undamped;
    for (std::size_t m = 0, count = points.count; m < count; ++m)
        value[m] = scale * undamped[m] * value[m] + (constant + slope * levels[m]);
}

void to_risk(const GridPoints& points, double by_squares, double by_slope, double by_value,
             const double* slope, const double* value, double* __restrict squares) {
    const double* undamped = points.undamped;
    for (std::size_t m = 0, count = points.count; m < count; ++m)
        squares[m] = undamped[m] * undamped[m] *
                     (by_squares * squares[m] - by_slope * slope[m] * slope[m] -
                      by_value * value[m] * value[m]);
}

template <bool GoesOn, bool Adds>
void write(GridPoints points, SampledPiece piece, const double* shares, double sign,
           double* __restrict first, double* __restrict second) {
    const auto value = [&](std::size_t m) {
        return points.damped[m] *
               (piece.constant + piece.slope * points.levels[m] + (GoesOn ? piece.value[m] : 0));
    };
    for (std::size_t m = 0; m < points.count; ++m)
        first[m] = Adds ? first[m] + sign * shares[m] * value(m) : value(m);
    if (!second) return;
    for (std::size_t m = 0; m < points.count; ++m) {
        const double risk =
            piece.risk * points.levels[m] * points.levels[m] + (GoesOn ? piece.risks[m] : 0);
        const double both = value(m) * value(m) + points.damped[m] * points.damped[m] * risk;
        second[m] = Adds ? second[m] + sign * shares[m] * both : both;
    }
}

void to_series(const GridPoints& points, const SampledPiece& piece, const double* shares,
               double sign, double* first, double* second) {
    (piece.value ? (shares ? write<true, true> : write<true, false>)
                 : (shares ? write<false, true> : write<false, false>))(points, piece, shares, sign,
                                                                        first, second);
}

std::size_t first_change(std::size_t count, const double* levels, double constant, double slope,
                         const double* value, bool exceeds) {
    const xsimd::batch_bool<double> expected(exceeds);
    std::size_t m = 0;
    for (; m + kWidth <= count; m += kWidth)
        if (xsimd::any((constant + slope * load(levels + m) > load(value + m)) ^ expected)) break;
    while (m < count && (constant + slope * levels[m] > value[m]) == exceeds) ++m;
    return m;
}

}  // namespace

const SampleKernels sample_kernels{to_value, to_risk, to_series, first_change};

}  // namespace quadhedge::detail::QUADHEDGE_ISA
