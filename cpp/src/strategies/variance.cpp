#include "strategies/variance.hpp"

namespace quadhedge::detail {
namespace {

/// Writes `factor` times `covariance` with its volatilities replaced by `sigma`.
void rescale(const Matrix& covariance, const double* sigma, double factor, double* out) {
    for (int i = 0; i < covariance.rows(); ++i)
        for (int j = 0; j < covariance.rows(); ++j)
            *out++ = factor * sigma[i] * sigma[j] * covariance(i, j) /
                     std::sqrt(covariance(i, i) * covariance(j, j));
}

}  // namespace

Outlook::Outlook(const Problem& problem, const Volatility& volatility)
    : covariance(problem.dynamics->usual_covariance(problem.timeline,
                                                    volatility.kind == Volatility::kLongRun) /
                 problem.timeline.dt) {
    const Timeline& timeline = problem.timeline;
    if (volatility.kind == Volatility::kForecast && problem.dynamics->state_size() > 0) {
        constant = false;
        to_maturity = [forecast = problem.dynamics->variance_forecast(timeline)](const View& view,
                                                                                 double* out) {
            forecast(view.at.step, view.at.count, view.at.state, view.at.state_stride, out);
        };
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
