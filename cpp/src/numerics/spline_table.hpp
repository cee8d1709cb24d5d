// Fourier series as rows of B-splines, each of a value and of its slope, in double or in single
// precision.
#pragma once

#include <array>
#include <memory>

#include "kernels/series.hpp"
#include "numerics/real_fft.hpp"

namespace quadhedge::detail {

/// By term, the factors that turn a series into that of its spline's coefficients on `cells` cells.
std::vector<double> spline_factors(std::size_t terms, int cells);

class SplineTable {
  public:
    SplineTable() = default;
    SplineTable(int cells, int rows, bool single);

    int cells() const { return cells_; }
    /// Sets a row to `scale` times two series, which are given as to RealFft::sum.
    void write(int row, const RealFft& fft, std::array<const Lanes*, 2> series, std::size_t stride,
               std::size_t blocks, const double* factors, double scale);
    /// At `places`, counted in cells. The stencils' states are counted from the row `first`.
    void read(int first, std::size_t count, const double* places, const Stencils& stencils,
              double* value, double* slope) const;

  private:
    std::size_t length() const { return cells_ + kSplineOrder; }

    int cells_ = 0;
    std::unique_ptr<double[]> doubles_;
    std::unique_ptr<float[]> singles_;
};

}  // namespace quadhedge::detail
