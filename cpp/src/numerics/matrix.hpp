// Small dense matrices. Eigen does the work, in one file, since it is slow to compile.
#pragma once

#include <optional>
#include <vector>

namespace quadhedge::detail {

/// Stored row by row.
struct Matrix {
    Matrix() = default;
    Matrix(int row_count, int column_count)
        : rows(row_count),
          columns(column_count),
          data(static_cast<std::size_t>(row_count) * column_count) {}

    double* row(int i) { return data.data() + static_cast<std::size_t>(i) * columns; }
    const double* row(int i) const { return data.data() + static_cast<std::size_t>(i) * columns; }
    double& operator()(int i, int j) { return row(i)[j]; }
    double operator()(int i, int j) const { return row(i)[j]; }

    int rows = 0;
    int columns = 0;
    std::vector<double> data;
};

Matrix product(const Matrix& a, const Matrix& b);

/// The lower factor L of a = L Lᵀ, or nothing where `a` is not positive definite.
std::optional<Matrix> cholesky(const Matrix& a);

/// The x of a x = b, or nothing where `a` is singular.
std::optional<Matrix> solve_linear(const Matrix& a, const Matrix& b);

/// For a symmetric `a` with a positive diagonal: the first indices whose block, scaled to a unit
/// diagonal, is not clearly positive definite. Empty if the whole is.
std::vector<int> dependent_indices(const Matrix& a);

}  // namespace quadhedge::detail
