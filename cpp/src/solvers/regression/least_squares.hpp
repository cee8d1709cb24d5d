// Least squares on many rows that are never stored.
#pragma once

#include <functional>

#include "solvers/regression/tile.hpp"

namespace quadhedge::detail::regression {

/// How many tasks share so many tiles, if each has so many `sums` of its own.
std::size_t count_tasks(std::size_t tiles, std::size_t sums);

/// The upper triangle of the sums of products of `count` columns. `fill(task, tile, columns)`
/// writes them for one tile of rows, and is called from many threads.
Matrix gram_matrix(std::size_t tiles, int count, std::size_t tasks,
                   const std::function<void(std::size_t, std::size_t, Tile*)>& fill);

class NormalEquations {
  public:
    /// From the upper triangle of the sums of products of the regressors and then the target.
    explicit NormalEquations(Matrix sums);
    /// `fill(tile, columns)` writes those for one tile of rows, and is called from many threads.
    NormalEquations(std::size_t tiles, int regressors,
                    const std::function<void(std::size_t, Tile*)>& fill);

    /// The sum over the rows of column i times column j.
    double operator()(int i, int j) const { return i <= j ? sums_(i, j) : sums_(j, i); }
    Matrix products() const { return sums_.selfadjointView<Eigen::Upper>(); }
    /// The coefficients that minimise loss() + Σ penalty × coefficient².
    std::vector<double> solve(const std::vector<double>& penalty) const;
    /// The sum of the squared residuals.
    double loss(const std::vector<double>& coefficients) const;

  private:
    int regressors_;
    Matrix sums_;
};

}  // namespace quadhedge::detail::regression
