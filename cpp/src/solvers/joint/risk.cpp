// With e the mean square error from the optimal capital, g = e + γ C² starts from the payoff's
// square and obeys g = E[g'] − aᵀ B a, where a is the money held at a wealth of zero. The value
// drops out, which matters under rough laws, where it has sharper kinks than a.
#include "solvers/joint/risk.hpp"

#include "numerics/checks.hpp"
#include "numerics/threads.hpp"
#include "solvers/joint/sweep.hpp"

namespace quadhedge::detail::joint {
namespace {

using Nodes = std::vector<std::vector<double>>;

/// What trading takes off g at each node, from one regime's fields.
std::vector<double> explained(const Frame& frame, int step, int regime, const Nodes& fields) {
    const RegimeWeights& weights = frame.weights;
    const int d = frame.assets;
    const double *m = weights.m(step, regime), *b = weights.b(step, regime);
    // For the local rule g = e + C², and the term in C² cancels against 1 − γ.
    double rho_m = 0;
    for (int a = 0; a < d && !frame.problem->local; ++a)
        rho_m += weights.rho(step, regime)[a] * m[a];
    const double scale = std::exp(weights.log_scale(step));
    std::vector<double> out(fields[0].size());
    for (std::size_t i = 0; i < out.size(); ++i) {
        double sum = rho_m * square(fields[0][i]);
        for (int a = 0; a < d; ++a) {
            double partner = 2 * m[a] * fields[0][i];
            for (int c = 0; c < d; ++c) partner += b[a * d + c] * fields[c + 1][i];
            sum += fields[a + 1][i] * partner;
        }
        out[i] = scale * sum;
    }
    return out;
}

/// From g and the value of each regime at date 0, the error from the one optimal capital.
double pooled(const Frame& frame, const std::vector<double>& g, const std::vector<double>& values) {
    const RegimeMix mix(frame.weights, 0, frame.market().state.data());
    double price = 0, total = 0;
    mix.write(frame.market().spot.data(), values.data(), nullptr, {&price}, 0);
    for (int r = 0; r < frame.regimes; ++r)
        total += frame.chance(r) *
                 (g[r] + frame.weights.gap_weight(0, r) * price * (price - 2 * values[r]));
    return total;
}

double mean_square(const Frame& frame, const Plan& plan, const Claim& claim, const Split& split) {
    const int n = frame.regimes, per_regime = frame.assets + 1;
    const Transfer transfer(frame, plan.axes, plan.largest());
    Sweep sweep = [&] {
        const Projection start(frame, plan, claim, split.portfolio, true);
        return Sweep(frame, transfer, start.payoff, start.square);
    }();
    std::vector<double> g(n), values(n);
    for (int date = frame.market().steps - 1; date >= 0; --date) {
        const Modes modes{frame.assets, plan.sizes[date]};
        std::vector<Spectrum> spectra = sweep.back(date, plan.kept[date], modes);
        Spectrum& moment = sweep.moment();
        for (int r = 0; r < n; ++r) {
            Nodes fields(per_regime);
            const double seconds = 2e-8 * static_cast<double>(modes.nodes()) * per_regime;
            parallel_for(per_regime, seconds, [&](std::size_t f) {
                fields[f] = to_nodes(modes, std::move(spectra[r * per_regime + f]), false);
            });
            const std::vector<double> taken = explained(frame, date, r, fields);
            Spectrum part(modes.count());
            if (date == 0) {
                for (std::size_t i = 0; i < part.size(); ++i) part[i] = moment[i * n + r];
                g[r] = to_nodes(modes, std::move(part), false)[0] - taken[0];
                values[r] = fields[0][0];
                continue;
            }
            forward_fft(modes.shape(), 1, taken.data(), part.data());
            std::vector<double> gain(modes.size / 2);
            for (int k = 0; k < modes.size / 2; ++k)
                gain[k] = taper(2.0 * k / modes.size) / modes.size;
            for_shared_modes(modes, sweep.modes(), gain,
                             [&](std::size_t from, std::size_t to, double factor) {
                                 moment[to * n + r] -= factor * part[from];
                             });
        }
    }
    return pooled(frame, g, values);
}

}  // namespace

Risk hedging_risk(const Frame& frame, const Planner& planner, const Claim& claim,
                  const Split& split) {
    const double budget = frame.market().memory_budget, floor = frame.tolerance * split.size;
    const double standard = frame.assets == 2 ? 1e-5 : 1e-4;
    const double share = (frame.smooth() ? 1e-4 : 1e-3) * std::max(1.0, frame.tolerance / standard);
    require_memory(planner.for_risk(1).working_bytes(frame), budget, "rmse",
                   "solve with method Regression");
    Risk risk;
    double rmse = 0, gap = 0;
    for (int level = 0; level < planner.top_level(); ++level) {
        const Plan plan = planner.for_risk(level);
        if (level > 1 && plan.working_bytes(frame) > budget) break;
        risk.mean_square = mean_square(frame, plan, claim, split);
        // Signed, so that two negative squares do not pass for an agreement on zero.
        const double root = std::copysign(std::sqrt(std::abs(risk.mean_square)), risk.mean_square);
        gap = std::max(std::abs(root - rmse), -root);
        rmse = root;
        if (level > 0 && gap <= (rmse < 30 * floor ? floor : share * rmse)) return risk;
    }
    if (!(gap <= 0.1 * split.size))
        fail(
            "the grid of method Convolution cannot resolve rmse, since the prices spread too "
            "widely: measure it with compare, or use Regression");
    risk.warning = text("rmse may be off by ", roughly(gap),
                        ", since the finest grids disagree on it: measure it with compare");
    return risk;
}

}  // namespace quadhedge::detail::joint
