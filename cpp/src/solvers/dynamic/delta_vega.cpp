// The desk's rule, with the Greeks of the hedged model's own values.
#include <algorithm>
#include <numeric>

#include "numerics/threads.hpp"
#include "solvers/dynamic/accounts.hpp"

namespace quadhedge::detail {
namespace {

/// The shifts of the price and of the variance, as shares of themselves.
constexpr double kPriceShift = 1e-3, kVarianceShift = 0.02;
/// A vega below this share of the price is the numerical error of the values.
constexpr double kLeastVega = 1e-6;
constexpr std::size_t kGreeksPerTask = 2048;

int expiry_of(const Solution& solution) {
    const Schedule& schedule = solution.schedule();
    int last = schedule.payments.empty() ? 0 : schedule.payments.back().date;
    for (const DatedTerm& term : schedule.contracts) last = std::max(last, *term.date);
    return last;
}

/// A vega is the change of value for a change of the model's variance by all of itself. A model
/// that has no such state gets that of Black and Scholes, which is gamma times the time left.
struct Sensitivities {
    Sensitivities(const TradedClaims& claims, int claim, const Query& at, const Flags* flags)
        : delta(at.count), vega(at.count) {
        const auto shifted = [&](double price, double variance) {
            std::vector<double> spot(at.spot, at.spot + at.count), values(at.count);
            std::vector<double> state(at.state, at.state + at.count * at.state_stride);
            for (double& each : spot) each *= 1 + price;
            for (double& each : state) each *= 1 + variance;
            const Query moved{at.step, at.count, spot.data(), state.data(), at.state_stride, true};
            outside = std::max(outside, claims.evaluate(claim, moved, flags, {values.data()}));
            return values;
        };
        const auto up = shifted(kPriceShift, 0), down = shifted(-kPriceShift, 0);
        const bool has_variance = claims[claim].diagnostics().state_range.has_value();
        const auto wild = shifted(0, has_variance ? kVarianceShift : 0);
        const auto calm = has_variance ? shifted(0, -kVarianceShift) : wild;
        const Timeline& timeline = claims.timeline();
        const double years =
            std::max(expiry_of(claims[claim]) - at.step, 0) * timeline.maturity / timeline.steps;
        for (std::size_t i = 0; i < at.count; ++i) {
            delta[i] = (up[i] - down[i]) / (2 * kPriceShift * at.spot[i]);
            vega[i] = has_variance ? (wild[i] - calm[i]) / (2 * kVarianceShift)
                                   : years * (up[i] - 2 * calm[i] + down[i]) / square(kPriceShift);
        }
    }

    std::vector<double> delta, vega;
    std::size_t outside = 0;
};

/// Of all the quantities that cancel the vega it takes the smallest, within kMostLeverage.
std::size_t cancel_vega(const DynamicSolution& solution, const Query& at, const Flags* flags,
                        double* out) {
    const std::vector<double>& sizes = solution.sizes();
    const int count = solution.claims().count();
    std::vector<Sensitivities> greeks;
    for (int claim = 0; claim < count; ++claim)
        greeks.emplace_back(solution.claims(), claim, at, flags);
    for (std::size_t i = 0; i < at.count; ++i, out += count) {
        double offered = square(kLeastVega * at.spot[i]);
        for (int j = 1; j < count; ++j) offered += square(greeks[j].vega[i] / sizes[j]);
        const double most = kMostLeverage * sizes[0] / std::sqrt(offered);
        const double ratio = std::clamp(greeks[0].vega[i] / offered, -most, most);
        out[0] = greeks[0].delta[i];
        for (int j = 1; j < count; ++j) {
            out[j] = ratio * greeks[j].vega[i] / square(sizes[j]);
            out[0] -= out[j] * greeks[j].delta[i];
        }
    }
    return greeks[0].outside;
}

}  // namespace

OptionRule delta_vega_rule(const DynamicSolution& solution) {
    return [&solution](const Query& at, const Flags* flags, double* out) {
        const std::size_t width = solution.claims().count();
        std::vector<std::size_t> outside((at.count + kGreeksPerTask - 1) / kGreeksPerTask);
        const double seconds = 1e-7 * static_cast<double>(at.count * width);
        parallel_for(outside.size(), seconds, [&](std::size_t task) {
            const std::size_t first = task * kGreeksPerTask;
            outside[task] =
                cancel_vega(solution, at.part(first, std::min(kGreeksPerTask, at.count - first), 1),
                            flags + first, out + first * width);
        });
        return std::accumulate(outside.begin(), outside.end(), std::size_t{0});
    };
}

}  // namespace quadhedge::detail
