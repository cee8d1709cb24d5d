// With e the mean square error from the optimal capital, g = e + γ C² starts from the payoff's
// square and obeys g = E[g'] − aᵀ B a, where a is the money held at a wealth of zero. The value
// drops out, which matters under rough laws, where it has sharper kinks than a.
#include "solvers/joint/risk.hpp"

#include "numerics/checks.hpp"
#include "numerics/threads.hpp"
#include "solvers/joint/sweep.hpp"

namespace quadhedge::detail::joint {
namespace {

/// [asset][node]: the prices over those of date 0.
Nodes relative_prices(const Frame& frame, const Plan& plan, int date) {
    const Modes modes{frame.assets, plan.sizes[date]};
    const double spacing = 2 * plan.axes.half_width / modes.size;
    Nodes prices;
    for (int a = 0; a < frame.assets; ++a) {
        std::vector<double> price{std::exp(frame.centre(date)[a] - frame.centre(0)[a])};
        for (int axis = 0; axis < frame.assets; ++axis) {
            std::vector<double> along(modes.size), product;
            for (int i = 0; i < modes.size; ++i)
                along[i] = std::exp(plan.axes.colour[a][axis] * spacing * modes.wave(i));
            for (const double outer : price)
                for (const double inner : along) product.push_back(outer * inner);
            price = std::move(product);
        }
        prices.push_back(std::move(price));
    }
    return prices;
}

/// One regime's fields at the nodes, from what Sweep gives. `relative` is empty for one term.
Nodes fields_at_nodes(const Frame& frame, const Modes& modes, std::vector<Spectrum>& spectra,
                      int regime, const Nodes& relative) {
    const std::size_t each = frame.assets + 1;
    Nodes fields(each);
    parallel_for(each, modes.transform_seconds(each), [&](std::size_t f) {
        const auto term = [&](std::size_t index) {
            return to_nodes(modes, std::move(spectra[(index * frame.regimes + regime) * each + f]));
        };
        fields[f] = term(0);
        for (std::size_t a = 0; a < relative.size(); ++a) {
            const std::vector<double> more = term(a + 1);
            for (std::size_t i = 0; i < more.size(); ++i) fields[f][i] += relative[a][i] * more[i];
        }
    });
    return fields;
}

/// Subtracts a function, given at the nodes, from one regime's g.
void take_off(std::vector<double> taken, const Modes& modes, const Nodes& relative, int regime,
              Sweep& g) {
    for (std::size_t i = 0; i < taken.size() && !relative.empty(); ++i) {
        double weight = 1;
        for (const std::vector<double>& prices : relative) weight += square(prices[i]);
        taken[i] /= weight;
    }
    Spectrum part(modes.count());
    forward_fft(modes.shape(), 1, taken.data(), part.data());
    std::vector<double> gain(modes.size / 2);
    for (int k = 0; k < modes.size / 2; ++k) gain[k] = taper(2.0 * k / modes.size) / modes.size;
    for (int term = 0; term <= static_cast<int>(relative.size()); ++term) {
        Spectrum& spectrum = g.spectrum(term, regime);
        for_shared_modes(modes, g.modes(), gain,
                         [&](std::size_t from, std::size_t to, double factor) {
                             spectrum[to] -= factor * part[from];
                         });
    }
}

double mean_square(const Frame& frame, const Plan& plan, const Claim& claim, const Split& split) {
    const Transfer of_values(frame, plan, 1), of_squares(frame, plan, 2);
    std::optional<Projection> start(std::in_place, frame, plan, claim, split.portfolio, true);
    Sweep values(frame, of_values, start->payoff), g(frame, of_squares, start->square);
    start.reset();
    Nodes first_g, first_values;
    for (int date = frame.market().steps - 1; date >= 0; --date) {
        const Modes modes{frame.assets, plan.sizes[date]};
        std::vector<Spectrum> spectra = values.back(date, plan.kept[date], modes);
        g.expect(date, plan.kept[date]);
        const Nodes relative = plan.terms > 1 ? relative_prices(frame, plan, date) : Nodes();
        for (int r = 0; r < frame.regimes; ++r) {
            const Nodes fields = fields_at_nodes(frame, modes, spectra, r, relative);
            std::vector<double> taken = explained(frame, date, r, fields);
            if (date > 0) {
                take_off(std::move(taken), modes, relative, r, g);
                continue;
            }
            first_values.push_back({fields[0][0]});
            first_g.push_back({-taken[0]});
            for (int term = 0; term < plan.terms; ++term)
                first_g[r][0] += to_nodes(modes, std::move(g.spectrum(term, r)))[0];
        }
    }
    return pooled(frame, first_g, first_values);
}

}  // namespace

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

double pooled(const Frame& frame, const Nodes& g, const Nodes& values) {
    const RegimeMix mix(frame.weights, 0, frame.market().state.data());
    double at_spot[max_regimes], price = 0, total = 0;
    for (int r = 0; r < frame.regimes; ++r) at_spot[r] = values[r][0];
    mix.write(frame.market().spot.data(), at_spot, nullptr, {&price}, 0);
    for (int r = 0; r < frame.regimes; ++r)
        total += frame.chance(r) *
                 (g[r][0] + frame.weights.gap_weight(0, r) * price * (price - 2 * at_spot[r]));
    return total;
}

Risk hedging_risk(const Frame& frame, const Planner& planner, const Claim& claim,
                  const Split& split) {
    const double budget = frame.market().memory_budget;
    const double looser = std::max(1.0, frame.tolerance / default_tolerance(frame.assets));
    const double share = (frame.smooth() ? 1e-4 : 1e-3) * looser,
                 floor = 1e-5 * looser * split.size;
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
        gap = std::max(frame.caution() * std::abs(root - rmse), -root);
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
