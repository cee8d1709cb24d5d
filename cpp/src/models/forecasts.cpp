#include "models/forecasts.hpp"

#include <algorithm>

#include "models/timeline.hpp"
#include "numerics/checks.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail {
namespace {

/// A row per regime: its covariance over one move.
Matrix regime_covariances(const Regimes& model, double dt) {
    const int d = model.laws()[0]->assets();
    Matrix rows(model.count(), d * d);
    for (int i = 0; i < model.count(); ++i) {
        const Matrix covariance = model.laws()[i]->covariance(dt);
        std::copy_n(covariance.data(), covariance.size(), rows.row(i).data());
    }
    return rows;
}

void mix(const double* weights, const Matrix& rows, double* out) {
    std::fill_n(out, rows.cols(), 0.0);
    for (int i = 0; i < rows.rows(); ++i)
        for (int j = 0; j < rows.cols(); ++j) out[j] += weights[i] * rows(i, j);
}

/// For each date, the sums over the moves to maturity of `each` times the powers of `transition`,
/// from the power 0. Rows are states.
std::vector<Matrix> sums_to_maturity(const Timeline& timeline, const Matrix& transition,
                                     const Matrix& each) {
    require_memory(8.0 * timeline.steps * static_cast<double>(each.size()), timeline.memory_budget,
                   "the forecast of the variance", "lower steps");
    std::vector<Matrix> sums(timeline.steps);
    Matrix sum = Matrix::Zero(each.rows(), each.cols());
    for (int move = timeline.total_moves() - 1; move >= 0; --move) {
        poll();
        sum = product(transition, sum) + each;
        if (move % timeline.moves == 0) sums[move / timeline.moves] = sum;
    }
    return sums;
}

/// Nodes equally spaced in ln h. The interpolation is cubic in h itself, so it is exact for the
/// forecasts that are linear in h, as most named models' are.
class VarianceNodes {
  public:
    VarianceNodes(double low, double high)
        : low_(low),
          spacing_(std::max(0.1, std::log(high / low) / 400)),
          nodes_(static_cast<std::size_t>(std::log(high / low) / spacing_) + 2) {
        spacing_ = std::log(high / low) / (size() - 1);
        for (int i = 0; i < size(); ++i) nodes_[i] = std::min(high, low * std::exp(i * spacing_));
    }

    int size() const { return static_cast<int>(nodes_.size()); }
    double node(int i) const { return nodes_[i]; }

    /// Calls `use(node, weight)` for the four nodes around h.
    template <class Use>
    void spread(double h, Use use) const {
        h = std::max(h, low_);
        const int first =
            std::clamp(static_cast<int>(std::log(h / low_) / spacing_) - 1, 0, size() - 4);
        for (int i = first; i < first + 4; ++i) {
            double above = 1, below = 1;
            for (int j = first; j < first + 4; ++j) {
                if (j == i) continue;
                above *= h - nodes_[j];
                below *= nodes_[i] - nodes_[j];
            }
            use(i, above / below);
        }
    }

  private:
    double low_, spacing_;
    std::vector<double> nodes_;
};

}  // namespace

Matrix stationary_covariance(const Regimes& model, double dt) {
    const int assets = model.laws()[0]->assets();
    Matrix covariance(assets, assets);
    mix(model.stationary().data(), regime_covariances(model, dt), covariance.data());
    return covariance;
}

VarianceForecast regime_forecast(const Regimes& model, const Timeline& timeline) {
    const Matrix next = product(model.transition(), regime_covariances(model, timeline.dt));
    return [sums = sums_to_maturity(timeline, model.transition(), next)](
               int step, std::size_t count, const double* states, std::size_t stride, double* out) {
        const Matrix& rows = sums[step];
        for (std::size_t i = 0; i < count; ++i)
            mix(states + i * stride, rows, out + i * rows.cols());
    };
}

double return_variance(const VarianceRecursion& model, const Quadrature& rule, double h) {
    const std::size_t count = rule.nodes.size();
    std::vector<double> y(count, h);
    model.log_return(count, y.data(), rule.nodes.data(), y.data());
    double mean = 0, variance = 0;
    for (std::size_t q = 0; q < count; ++q) mean += rule.weights[q] * y[q];
    for (std::size_t q = 0; q < count; ++q) variance += rule.weights[q] * square(y[q] - mean);
    return variance;
}

VarianceForecast garch_forecast(const VarianceRecursion& model, const Timeline& timeline) {
    const VarianceNodes grid(
        std::max(1e-90, std::min(1e-8 * model.cap(), 1e-4 * timeline.state[0])), model.cap());
    const Quadrature rule = model.innovations().rule(0);
    Matrix transition = Matrix::Zero(grid.size(), grid.size()), each = Matrix::Zero(grid.size(), 1);
    for (int i = 0; i < grid.size(); ++i) {
        each(i, 0) = return_variance(model, rule, grid.node(i));
        std::vector<double> next(rule.nodes.size(), grid.node(i));
        model.update(next.size(), next.data(), rule.nodes.data(), next.data());
        for (std::size_t q = 0; q < next.size(); ++q)
            grid.spread(next[q], [&](int j, double w) { transition(i, j) += rule.weights[q] * w; });
    }
    return [grid, sums = sums_to_maturity(timeline, transition, each)](
               int step, std::size_t count, const double* states, std::size_t stride, double* out) {
        const Matrix& table = sums[step];
        for (std::size_t i = 0; i < count; ++i) {
            double sum = 0;
            grid.spread(states[i * stride], [&](int j, double w) { sum += w * table(j, 0); });
            out[i] = sum;
        }
    };
}

}  // namespace quadhedge::detail
