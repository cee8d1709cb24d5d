// With e the mean square error from the optimal capital, W = e + γ C² starts from the payoff's
// square and obeys W = E[W'] − aᵀ B⁻¹ a, in the letters of one_step.hpp. The value drops out, which
// matters under rough laws, where it has sharper kinks than a.
#include "solvers/joint/risk.hpp"

#include "numerics/checks.hpp"
#include "numerics/threads.hpp"
#include "solvers/joint/sweep.hpp"

namespace quadhedge::detail::joint {
namespace {

/// At the default tolerance two levels must agree to this share of the RMSE. One within kNearZero
/// floors of zero need only agree to the floor, which is a share of the payoff's size.
constexpr double kRiskShare = 1e-4, kRiskFloor = 1e-5, kNearZero = 30;

/// [asset][node]: the prices over those of the domain's origin.
Nodes relative_prices(const Domain& domain, const Mesh& mesh, int date) {
    const Modes modes{domain.assets, mesh.sizes[date]};
    const double spacing = 2 * mesh.axes.half_width / modes.size;
    Nodes prices;
    for (int a = 0; a < domain.assets; ++a) {
        std::vector<double> price{std::exp(domain.centre(date)[a] - domain.origin(date)[a])};
        for (int axis = 0; axis < domain.assets; ++axis) {
            std::vector<double> along(modes.size), product;
            for (int i = 0; i < modes.size; ++i)
                along[i] = std::exp(mesh.axes.colour(a, axis) * spacing * modes.wave(i));
            for (const double outer : price)
                for (const double inner : along) product.push_back(outer * inner);
            price = std::move(product);
        }
        prices.push_back(std::move(price));
    }
    return prices;
}

/// One regime's fields at the nodes, from what Sweep gives. `relative` is empty for one term.
Nodes fields_at_nodes(const Domain& domain, const Modes& modes, std::vector<Spectrum>& spectra,
                      int regime, const Nodes& relative) {
    const std::size_t each = domain.assets + 1;
    Nodes fields(each);
    parallel_for(each, modes.transform_seconds(each), [&](std::size_t f) {
        const auto term = [&](std::size_t index) {
            return to_nodes(modes,
                            std::move(spectra[(index * domain.regimes + regime) * each + f]));
        };
        fields[f] = term(0);
        for (std::size_t a = 0; a < relative.size(); ++a) {
            const std::vector<double> more = term(a + 1);
            for (std::size_t i = 0; i < more.size(); ++i) fields[f][i] += relative[a][i] * more[i];
        }
    });
    return fields;
}

/// Subtracts a function, given at the nodes, from one regime's W.
void take_off(std::vector<double> taken, const Modes& modes, const Nodes& relative, int regime,
              Sweep& w) {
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
        Complex* spectrum = w.spectrum(term, regime);
        for_shared_modes(modes, w.modes(), gain,
                         [&](std::size_t from, std::size_t to, double factor) {
                             spectrum[to] -= factor * part[from];
                         });
    }
}

double mean_square(const Domain& domain, const Mesh& mesh, const Claim& claim, const Split& split) {
    const ThreadBudget threads(domain.timeline().memory_budget - mesh.working_bytes(domain),
                               mesh.thread_bytes(domain));
    const Transfer of_values(domain, mesh, 1), of_squares(domain, mesh, 2);
    std::optional<Projection> start(std::in_place, domain, mesh, claim, split.portfolio, true);
    Sweep values(domain, of_values, start->payoff.data()),
        w(domain, of_squares, start->square->data());
    start.reset();
    Nodes first_w, first_values;
    for (int date = domain.timeline().steps - 1; date >= 0; --date) {
        const Modes modes{domain.assets, mesh.sizes[date]};
        std::vector<Spectrum> spectra = values.back(date, mesh.kept[date], modes);
        w.back(date, mesh.kept[date], {domain.assets, 0});
        const Nodes relative = mesh.terms > 1 ? relative_prices(domain, mesh, date) : Nodes();
        for (int r = 0; r < domain.regimes; ++r) {
            const Nodes fields = fields_at_nodes(domain, modes, spectra, r, relative);
            std::vector<double> taken = explained(domain, date, r, fields);
            if (date > 0) {
                take_off(std::move(taken), modes, relative, r, w);
                continue;
            }
            first_values.push_back({fields[0][0]});
            first_w.push_back({-taken[0]});
            for (int term = 0; term < mesh.terms; ++term) {
                const Complex* spectrum = w.spectrum(term, r);
                first_w[r][0] += to_nodes(modes, {spectrum, spectrum + modes.count()})[0];
            }
        }
    }
    return pooled(domain, first_w, first_values);
}

}  // namespace

std::vector<double> explained(const Domain& domain, int step, int regime, const Nodes& fields) {
    const StepWeights& weights = domain.weights;
    const int d = domain.assets;
    const double *m = weights.at(step, regime).first_moment,
                 *b = weights.at(step, regime).second_moment;
    // For the local rule W = e + C², and the term in C² cancels against 1 − γ.
    double rho_m = 0;
    for (int a = 0; a < d && !domain.problem->local; ++a)
        rho_m += weights.at(step, regime).rho[a] * m[a];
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

double pooled(const Domain& domain, const Nodes& w, const Nodes& values) {
    double errors[max_regimes], at_spot[max_regimes];
    for (int r = 0; r < domain.regimes; ++r) {
        at_spot[r] = values[r][0];
        errors[r] = w[r][0] - domain.weights.gap_weight(0, r) * square(at_spot[r]);
    }
    return StateMix(domain.weights, 0, domain.timeline().state.data()).mean_square(errors, at_spot);
}

Risk hedging_risk(const Domain& domain, const Mesher& mesher, const Claim& claim,
                  const Split& split) {
    const double budget = domain.timeline().memory_budget;
    const double looser = std::max(1.0, domain.tolerance / default_tolerance(domain.assets));
    const double share = kRiskShare * (domain.smooth() ? 1 : kRoughSlack) * looser,
                 floor = kRiskFloor * looser * split.size;
    require_memory(mesher.for_risk(1).working_bytes(domain), budget, "rmse",
                   "solve with method Regression");
    Risk risk;
    double rmse = 0, gap = 0;
    for (int level = 0; level < mesher.top_level(); ++level) {
        const Mesh mesh = mesher.for_risk(level);
        if (level > 1 && mesh.working_bytes(domain) > budget) break;
        risk.mean_square = mean_square(domain, mesh, claim, split);
        // Signed, so that two negative squares do not pass for an agreement on zero.
        const double root = std::copysign(std::sqrt(std::abs(risk.mean_square)), risk.mean_square);
        gap = std::max(domain.caution() * std::abs(root - rmse), -root);
        rmse = root;
        if (level > 0 && gap <= (rmse < kNearZero * floor ? floor : share * rmse)) return risk;
    }
    if (!(gap <= kNoDigits * split.size))
        fail(
            "the grid of method Convolution cannot resolve rmse, since the prices spread too "
            "widely: measure it with compare, or use Regression");
    risk.warning = text("rmse may be off by ", roughly(gap),
                        ", since the finest grids disagree on it: measure it with compare");
    return risk;
}

}  // namespace quadhedge::detail::joint
