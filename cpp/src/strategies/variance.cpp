#include "strategies/variance.hpp"

#include <algorithm>

#include "models/garch.hpp"
#include "models/regimes.hpp"
#include "numerics/checks.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail {
namespace {

using Forecast = std::function<void(const View&, double*)>;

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

double return_variance(const VarianceRecursion& model, const Quadrature& rule, double h) {
    const std::size_t count = rule.nodes.size();
    std::vector<double> y(count, h);
    model.log_return(count, y.data(), rule.nodes.data(), y.data());
    double mean = 0, variance = 0;
    for (std::size_t q = 0; q < count; ++q) mean += rule.weights[q] * y[q];
    for (std::size_t q = 0; q < count; ++q) variance += rule.weights[q] * square(y[q] - mean);
    return variance;
}

/// Yearly. An explosive GARCH has none, and gives that of its starting state unless `needed`.
Matrix long_run_covariance(const Problem& problem, bool needed) {
    const Timeline& timeline = problem.timeline;
    Matrix covariance = Matrix::Zero(timeline.assets, timeline.assets);
    if (const auto* garch = problem.dynamics->variance_recursion()) {
        const double h = needed ? garch->stationary_state() : timeline.state[0];
        if (!(h > 0 && h <= garch->cap()))
            fail(
                "DeltaHedge's sigma is None, but this GARCH model has no long-run volatility "
                "below its cap: give a number, or \"forecast\"");
        covariance(0, 0) = return_variance(*garch, garch->innovations().rule(0), h);
    } else {
        const auto& model = *problem.dynamics->regimes();
        mix(model.stationary().data(), regime_covariances(model, timeline.dt), covariance.data());
    }
    return covariance / timeline.dt;
}

/// Writes `factor` times `covariance` with its volatilities replaced by `sigma`.
void rescale(const Matrix& covariance, const double* sigma, double factor, double* out) {
    for (int i = 0; i < covariance.rows(); ++i)
        for (int j = 0; j < covariance.rows(); ++j)
            *out++ = factor * sigma[i] * sigma[j] * covariance(i, j) /
                     std::sqrt(covariance(i, i) * covariance(j, j));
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

Forecast regime_forecast(const Regimes& model, const Timeline& timeline) {
    const Matrix next = product(model.transition(), regime_covariances(model, timeline.dt));
    return [sums = sums_to_maturity(timeline, model.transition(), next)](const View& view,
                                                                         double* out) {
        const Matrix& rows = sums[view.at.step];
        for (std::size_t i = 0; i < view.at.count; ++i)
            mix(view.at.state + i * view.at.state_stride, rows, out + i * rows.cols());
    };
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

Forecast garch_forecast(const VarianceRecursion& model, const Timeline& timeline) {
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
    return
        [grid, sums = sums_to_maturity(timeline, transition, each)](const View& view, double* out) {
            const Matrix& table = sums[view.at.step];
            for (std::size_t i = 0; i < view.at.count; ++i) {
                double sum = 0;
                grid.spread(view.at.state[i * view.at.state_stride],
                            [&](int j, double w) { sum += w * table(j, 0); });
                out[i] = sum;
            }
        };
}

}  // namespace

Outlook::Outlook(const Problem& problem, const Volatility& volatility)
    : covariance(long_run_covariance(problem, volatility.kind == Volatility::kLongRun)) {
    const Timeline& timeline = problem.timeline;
    if (volatility.kind == Volatility::kForecast && problem.dynamics->state_size() > 0) {
        constant = false;
        const auto* garch = problem.dynamics->variance_recursion();
        to_maturity = garch ? garch_forecast(*garch, timeline)
                            : regime_forecast(*problem.dynamics->regimes(), timeline);
        return;
    }
    if (volatility.kind == Volatility::kGiven) {
        const auto sigma = per_asset("DeltaHedge's sigma", volatility.sigma, timeline.assets);
        rescale(Matrix(covariance), sigma.data(), 1, covariance.data());
    }
    constant = volatility.kind != Volatility::kPerPath;
    to_maturity = [yearly = covariance, shared = constant, &timeline](const View& view,
                                                                      double* out) {
        const double years = timeline.maturity * (timeline.steps - view.at.step) / timeline.steps;
        const std::size_t size = yearly.size();
        for (std::size_t j = 0; shared && j < size; ++j) {
            const double entry = years * yearly.data()[j];
            for (std::size_t i = 0; i < view.at.count; ++i) out[i * size + j] = entry;
        }
        for (std::size_t i = 0; !shared && i < view.at.count; ++i)
            rescale(yearly, view.sigma + i * yearly.rows(), years, out + i * size);
    };
}

}  // namespace quadhedge::detail
