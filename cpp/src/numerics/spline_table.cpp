#include "numerics/spline_table.hpp"

#include <algorithm>

#include "kernels/bspline.hpp"
#include "numerics/special.hpp"

namespace quadhedge::detail {

std::vector<double> spline_factors(std::size_t terms, int cells) {
    std::vector<double> factors(terms);
    for (std::size_t j = 0; j < terms; ++j)
        factors[j] =
            1 / kBSpline<kSplineOrder>.symbol(std::cos(2 * kPi * static_cast<double>(j) / cells));
    return factors;
}

SplineTable::SplineTable(int cells, int rows, bool single) : cells_(cells) {
    const std::size_t size = 2 * length() * rows;
    single ? singles_.reset(new float[size]) : doubles_.reset(new double[size]);
}

void SplineTable::write(int row, const RealFft& fft, std::array<const Lanes*, 2> series,
                        std::size_t stride, std::size_t blocks, const double* factors,
                        double scale) {
    thread_local std::vector<double> scratch;
    const std::size_t size = length(), first = 2 * size * row;
    if (singles_) scratch.resize(2 * size);
    double* both = singles_ ? scratch.data() : &doubles_[first];
    // The splines of the first and the last cells reach into the periods on either side.
    constexpr int kBefore = kSplineOrder / 2 - 1;
    for (const std::size_t part : {0, 1}) {
        double* out = both + part * size;
        fft.sum(series[part], stride, blocks, out + kBefore, factors);
        std::copy_n(out + cells_, kBefore, out);
        std::copy_n(out + kBefore, kSplineOrder - kBefore, out + kBefore + cells_);
    }
    if (!singles_) {
        for (std::size_t m = 0; scale != 1 && m < 2 * size; ++m) both[m] *= scale;
        return;
    }
    float* pairs = &singles_[first];
    for (std::size_t m = 0; m < size; ++m) {
        pairs[2 * m] = static_cast<float>(scale * both[m]);
        pairs[2 * m + 1] = static_cast<float>(scale * both[size + m]);
    }
}

void SplineTable::read(int first, std::size_t count, const double* places, const Stencils& stencils,
                       double* value, double* slope) const {
    const std::size_t start = 2 * length() * first;
    if (singles_)
        return series_kernels().paired_spline(count, places, stencils, &singles_[start], length(),
                                              value, slope);
    series_kernels().spline(count, places, stencils, &doubles_[start], length(), value, slope);
}

}  // namespace quadhedge::detail
