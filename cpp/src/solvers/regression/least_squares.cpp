#include "solvers/regression/least_squares.hpp"

#include <Eigen/Cholesky>
#include <algorithm>

#include "kernels/row_sums.hpp"
#include "numerics/checks.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail::regression {
namespace {

/// Tiles that are multiplied together: enough to repay adding up the lanes of each product.
constexpr std::size_t kBlockTiles = 32;
/// A task has sums of its own, so more tasks balance the threads better and take more memory.
constexpr std::size_t kTilesPerTask = 256, kMostTasks = 32, kMostPartialSums = 10'000'000;

}  // namespace

std::size_t count_tasks(std::size_t tiles, std::size_t sums) {
    return std::clamp<std::size_t>(std::min(tiles / kTilesPerTask, kMostPartialSums / sums), 1,
                                   kMostTasks);
}

Matrix gram_matrix(std::size_t tiles, int count, std::size_t tasks,
                   const std::function<void(std::size_t, std::size_t, Tile*)>& fill) {
    const int width = (count + kGramColumns - 1) / kGramColumns * kGramColumns;
    std::vector<Matrix> parts(tasks);
    const double work = static_cast<double>(tiles * kLanes * width * (width + 64));
    parallel_for(tasks, 3e-11 * work, [&](std::size_t task) {
        parts[task].setZero(width, width);
        Tiles block(kBlockTiles * width, Tile::Zero());
        const std::size_t end = tiles * (task + 1) / tasks;
        for (std::size_t first = tiles * task / tasks; first < end; first += kBlockTiles) {
            const std::size_t size = std::min(kBlockTiles, end - first);
            for (std::size_t i = 0; i < size; ++i) fill(task, first + i, &block[i * width]);
            row_sum_kernels().gram(static_cast<int>(size), count, width, block[0].data(),
                                   parts[task].data());
        }
    });
    for (std::size_t task = 1; task < tasks; ++task) parts[0] += parts[task];
    return parts[0].topLeftCorner(count, count);
}

NormalEquations::NormalEquations(std::size_t tiles, int regressors,
                                 const std::function<void(std::size_t, Tile*)>& fill)
    : NormalEquations(gram_matrix(
          tiles, regressors + 1, count_tasks(tiles, (regressors + 1) * (regressors + 1)),
          [&](std::size_t, std::size_t tile, Tile* columns) { fill(tile, columns); })) {}

NormalEquations::NormalEquations(Matrix sums)
    : regressors_(static_cast<int>(sums.rows()) - 1), sums_(std::move(sums)) {
    for (int i = 0; i <= regressors_; ++i)
        if (!std::isfinite(sums_(i, i)))
            fail(
                "the regression overflows: scale the payoff down, or lower the model's drift or "
                "volatility or the maturity");
}

std::vector<double> NormalEquations::solve(const std::vector<double>& penalty) const {
    const int n = regressors_;
    Eigen::MatrixXd a(n, n);
    Eigen::VectorXd scale(n), x(n);
    for (int i = 0; i < n; ++i) {
        scale[i] = sums_(i, i) > 0 ? 1 / std::sqrt(sums_(i, i) + penalty[i]) : 0;
        x[i] = scale[i] * sums_(i, n);
        for (int j = 0; j < i; ++j) a(i, j) = sums_(j, i) * scale[i] * scale[j];
        a(i, i) = 1 + 1e-14;  // above the rounding of columns that repeat each other
    }
    x = scale.cwiseProduct(Eigen::LDLT<Eigen::MatrixXd>(a).solve(x));
    return {x.data(), x.data() + n};
}

double NormalEquations::loss(const std::vector<double>& coefficients) const {
    double sum = sums_(regressors_, regressors_);
    for (int i = 0; i < regressors_; ++i) {
        double slope = -2 * sums_(i, regressors_);
        for (int j = 0; j < regressors_; ++j) slope += (*this)(i, j) * coefficients[j];
        sum += slope * coefficients[i];
    }
    return std::max(sum, 0.0);
}

}  // namespace quadhedge::detail::regression
