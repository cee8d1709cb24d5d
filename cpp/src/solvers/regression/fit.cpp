#include "solvers/regression/fit.hpp"

#include <algorithm>
#include <utility>

#include "solvers/regression/columns.hpp"
#include "solvers/regression/knots.hpp"
#include "solvers/regression/spline_sums.hpp"

namespace quadhedge::detail::regression {
namespace {

/// Splines repeat the constant, and may repeat the linear part. This penalty leaves both to their
/// own coefficients, so that a linear payoff stays exact.
constexpr double kSplinePenalty = 1e-7;

std::vector<double> spline_penalty(const Columns& columns, const NormalEquations& equations) {
    std::vector<double> result(columns.count);
    for (int i = columns.first_spline; i < columns.count; ++i)
        result[i] = kSplinePenalty * equations(i, i);
    return result;
}

/// With `indices`, further columns hold the derivatives of V in each term's a, b and c.
NormalEquations value_equations(const FittedValue& fitted_value, const Columns& columns,
                                const Targets& targets, bool indices) {
    const int d = fitted_value.assets();
    const int terms = static_cast<int>(fitted_value.terms.size());
    // The plain columns: the constant, the linear part, the derivatives and the target.
    int count = columns.first_spline + 1;
    for (const Term& term : fitted_value.terms)
        count += indices && term.index != Index::asset ? 3 * d : 0;
    const auto fill = [&](std::size_t tile, Tile* plain, SplineSums& splines) {
        const Point point = targets.sites[tile];
        const Tile weight = plain[0] = targets.sites.root_weight[tile];
        for (int j = 0; j < d; ++j) plain[1 + j] = weight * (point.s[j] - 1);
        plain[count - 1] = weight * targets.values[tile];
        Tile* derivatives = plain + columns.first_spline;
        Reading reading;
        Stencil at[kMostTerms];
        for (int t = 0; t < terms; ++t) {
            const Term& term = fitted_value.terms[t];
            term.read(point, reading, indices);
            at[t].locate(term.knots, reading.u, weight * reading.scale);
            if (!indices || term.index == Index::asset) continue;
            Tile slope;
            const Tile height = at[t].height(term.value, slope);
            for (int j = 0; j < d; ++j) {
                derivatives[j] = slope * term.du_da(point, reading, j);
                derivatives[d + j] = slope * reading.du_db[j];
                derivatives[2 * d + j] = height * point.x[j];
            }
            derivatives += 3 * d;
        }
        for (int t = 0; t < terms; ++t) {
            splines.add(t, at[t], at[t].value[0], plain);
            for (int u = t; u < terms; ++u)
                splines.add(t, at[t], at[t].value[0], u, at[u], at[u].value[0]);
        }
    };
    SplineSums splines(columns.bases, count);
    const Matrix products = sum_products(targets.tiles(), count, splines, fill);
    std::vector<int> places(count);
    for (int i = 0; i < count; ++i)
        places[i] = i < columns.first_spline ? i : i - columns.first_spline + columns.count;
    Matrix sums = Matrix::Zero(places.back() + 1, places.back() + 1);
    for (int i = 0; i < count; ++i)
        for (int j = i; j < count; ++j) sums(places[i], places[j]) = products(i, j);
    splines.write(columns.first_spline, places, sums);
    return NormalEquations(std::move(sums));
}

/// `fitted_value` with its indices moved by one damped Gauss-Newton step.
FittedValue moved(FittedValue fitted_value, const Columns& columns,
                  const NormalEquations& equations, double damping) {
    const int d = fitted_value.assets();
    std::vector<double> penalty = spline_penalty(columns, equations);
    std::vector<double*> parameters;
    for (Term& term : fitted_value.terms) {
        if (term.index == Index::asset) continue;
        for (auto* block : {&term.a, &term.b, &term.c}) {
            // One damping for all the assets, or one that hardly matters would take huge steps.
            const int first = static_cast<int>(penalty.size());
            double size = 0;
            for (int j = first; j < first + d; ++j) size += equations(j, j) / d;
            penalty.insert(penalty.end(), d, damping * size);
            for (double& parameter : *block) parameters.push_back(&parameter);
        }
    }
    const std::vector<double> step = equations.solve(penalty);
    for (std::size_t i = 0; i < parameters.size(); ++i) *parameters[i] += step[columns.count + i];
    return fitted_value;
}

/// Shrinks c until no point has many times the usual scale. Else a term could become a spike on one
/// stray point, and the spike's slopes would feed noise to the earlier dates.
void restrain_scale(Term& term, const Targets& targets) {
    constexpr double kLargestScale = 4;
    const int d = static_cast<int>(term.c.size());
    double factor = 1;
    for (std::size_t tile = 0; tile < targets.tiles(); ++tile) {
        const Tile log_scale = dot(d, term.c.data(), targets.sites[tile].x);
        const Tile& weight = targets.sites.root_weight[tile];
        if (log_scale.maxCoeff() <= 1) continue;
        for (int lane = 0; lane < kLanes; ++lane)
            if (log_scale[lane] > 1)
                factor = std::min(factor, std::log(kLargestScale / weight[lane]) / log_scale[lane]);
    }
    for (double& load : term.c) load *= factor;
}

}  // namespace

double fit_value(FittedValue& fitted_value, const Targets& targets) {
    const Columns columns(fitted_value);
    const NormalEquations equations = value_equations(fitted_value, columns, targets, false);
    const std::vector<double> solution = equations.solve(spline_penalty(columns, equations));
    fitted_value.constant = solution[0];
    columns.unpack(solution, fitted_value.linear, fitted_value.terms, &Term::value);
    return equations.loss(solution);
}

double refine(FittedValue& fitted_value, const Targets& targets, int rounds) {
    constexpr double kLeastDamping = 1e-5, kMostDamping = 10, kWorthAnotherRound = 0.02;
    constexpr double kFirstDamping = 1e-4, kAfterFailure = 30, kAfterSuccess = 0.1;
    const bool movable = std::any_of(fitted_value.terms.begin(), fitted_value.terms.end(),
                                     [](const Term& term) { return term.index != Index::asset; });
    double loss = 0, damping = kFirstDamping;
    for (int round = 0; round < rounds; ++round) {
        for (Term& term : fitted_value.terms)
            place_knots(term, targets, static_cast<int>(term.knots.size()));
        const double start = loss = fit_value(fitted_value, targets);
        if (!movable) break;
        const Columns columns(fitted_value);
        const NormalEquations equations = value_equations(fitted_value, columns, targets, true);
        for (; damping < kMostDamping; damping *= kAfterFailure) {
            FittedValue trial = moved(fitted_value, columns, equations, damping);
            for (Term& term : trial.terms) restrain_scale(term, targets);
            const double trial_loss = fit_value(trial, targets);
            if (!(trial_loss < loss)) continue;
            fitted_value = std::move(trial);
            loss = trial_loss;
            break;
        }
        damping = std::max(damping * kAfterSuccess, kLeastDamping);
        if (loss >= (1 - kWorthAnotherRound) * start) break;
    }
    return loss;
}

double weighted_square(const Sites& sites, const Tiles& values) {
    double sum = 0;
    for (std::size_t i = 0; i < values.size(); ++i)
        sum += (sites.root_weight[i] * values[i]).square().sum();
    return sum;
}

Tiles residuals(const FittedValue& fitted_value, const Targets& targets) {
    Tiles result = targets.values;
    for_tiles(result.size(),
              2e-8 * fitted_value.assets() * static_cast<double>(fitted_value.terms.size()),
              [&](std::size_t i) { result[i] -= fitted_value.value(targets.sites[i]); });
    return result;
}

}  // namespace quadhedge::detail::regression
