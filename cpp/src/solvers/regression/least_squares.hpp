// Least squares on many rows that are never stored.
#pragma once

#include <functional>
#include <vector>

#include "numerics/matrix.hpp"

namespace quadhedge::detail::regression {

class NormalEquations {
  public:
    /// Writes one point's rows, `stride` apart and zero at first: the regressors, then the target.
    /// It is called from many threads.
    using Fill = std::function<void(std::size_t point, double* rows, std::size_t stride)>;
    NormalEquations(std::size_t points, int rows_per_point, int regressors, const Fill& fill);

    /// The sum over the rows of column i times column j.
    double operator()(int i, int j) const { return i <= j ? sums_(i, j) : sums_(j, i); }
    /// The coefficients that minimise loss() + Σ penalty × (coefficient − prior)². An empty
    /// `prior` is zero.
    std::vector<double> solve(const std::vector<double>& penalty,
                              const std::vector<double>& prior = {}) const;
    /// The sum of the squared residuals.
    double loss(const std::vector<double>& coefficients) const;

  private:
    int regressors_;
    Matrix sums_;
};

}  // namespace quadhedge::detail::regression
