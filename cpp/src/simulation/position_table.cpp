#include "simulation/position_table.hpp"

#include <algorithm>

#include "kernels/elementary.hpp"
#include "models/regimes.hpp"

namespace quadhedge::detail {
namespace {

/// Deviations of the log price on each side of its mean.
constexpr double kReach = 5;
/// Cells in one deviation of the log-return to maturity: enough for a call under Black-Scholes.
constexpr double kCellsPerDeviation = 10;
constexpr double kMostCells = 4096;

}  // namespace

std::optional<PositionTable> PositionTable::fit(const Solution& solution, int step) {
    const Dynamics& dynamics = *solution.problem().dynamics;
    const Timeline& timeline = solution.problem().timeline;
    if (timeline.assets > 1 || !dynamics.law() || dynamics.regularity() != Regularity::smooth ||
        !solution.diagnostics().tolerance)
        return std::nullopt;
    const Law& law = *dynamics.law();
    const double walked =
        timeline.spot[0] * std::exp(step * law.mean(timeline.dt)[0] + timeline.carried(step, 0));
    const double centre = std::log(ex_dividend(walked, timeline.cash(0, step)));
    const double past = std::max(step, 1);
    const double reach = kReach * std::sqrt(past * law.covariance(timeline.dt)(0, 0) +
                                            timeline.jump_variance(0, step));
    if (!(std::abs(centre) + reach < 300)) return std::nullopt;
    PositionTable table(solution, centre - reach);
    double cells =
        std::ceil(2 * kReach * kCellsPerDeviation * std::sqrt(past / (timeline.steps - step)));
    for (int attempt = 0; attempt < 3 && cells <= kMostCells; ++attempt, cells *= 3)
        if (table.fill(step, 2 * reach, static_cast<std::size_t>(cells))) return table;
    return std::nullopt;
}

// A cubic is exact at the ends and the quarters of its cell, and misses most in the middle.
bool PositionTable::fill(int step, double length, std::size_t cells) {
    const std::size_t count = 4 * cells + 1;
    density_ = static_cast<double>(cells) / length;
    std::vector<double> log_spot(count), spot(count), alpha(count), rho(count);
    for (std::size_t i = 0; i < count; ++i)
        log_spot[i] = origin_ + static_cast<double>(i) / (4 * density_);
    elementary_kernels().exp(count, log_spot.data(), spot.data());
    const Query query{step, count, spot.data(), nullptr, 0, true, log_spot.data()};
    const Answer answer = solution_->problem().local
                              ? Answer{nullptr, nullptr, nullptr, nullptr, alpha.data()}
                              : Answer{nullptr, alpha.data(), rho.data()};
    if (solution_->evaluate(query, answer) > 0) return false;
    rho_ = rho[0];

    double typical = 0;
    for (std::size_t i = count / 3; i < count - count / 3; ++i)
        typical = std::max(typical, std::abs(alpha[i]));
    const double tolerance = *solution_->diagnostics().tolerance;
    coefficients_.resize(4 * cells);
    for (std::size_t i = 0; i < coefficients_.size(); i += 4) {
        const double* f = &alpha[i];
        double* c = &coefficients_[i];
        c[0] = (4 * (f[1] + f[3]) - (f[0] + f[4])) / 6;
        c[1] = (8 * (f[3] - f[1]) - (f[4] - f[0])) / 3;
        c[2] = 2 * (f[0] + f[4]) - 4 * c[0];
        c[3] = 4 * (f[4] - f[0] - c[1]);
        const double miss = c[0] - f[2];
        if (!(std::abs(miss) <= tolerance * std::max(typical, std::abs(f[2])))) return false;
    }
    return true;
}

std::size_t PositionTable::positions(const Query& query, const double* wealth, double* out) const {
    if (account_kernels().follow(query.count, cubics(), rho_, query.log_spot, query.spot, wealth,
                                 out))
        return 0;
    std::size_t outside = 0;
    Query one = query;
    one.count = 1;
    for (std::size_t i = 0; i < query.count; ++i) {
        if (!std::isnan(out[i])) continue;
        one.spot = query.spot + i;
        one.log_spot = query.log_spot + i;
        outside += solution_->positions(one, wealth + i, out + i);
    }
    return outside;
}

}  // namespace quadhedge::detail
