#include "solvers/regression/backward.hpp"

#include "models/linear_part.hpp"
#include "models/regimes.hpp"
#include "numerics/threads.hpp"
#include "solvers/regression/exposure.hpp"
#include "solvers/regression/forward.hpp"

namespace quadhedge::detail::regression {
namespace {

/// Of fresh draws for the first position: of one step, and of whole paths, which cost more.
constexpr std::size_t kMostRounds = 32, kMostWholeRounds = 8;
/// A discrete law with no more outcomes leaves kinks in the value that no smooth fit follows.
constexpr std::size_t kFewOutcomes = 200;

bool has_few_outcomes(const Problem& problem) {
    for (const auto& law : seen_regimes(problem).laws())
        if (!law->atoms().empty() && law->atoms().size() <= kFewOutcomes) return true;
    return false;
}

/// The linear function nearest to the payoff: the first guess, and exact where the payoff is
/// linear.
FittedValue linear_part(const Timeline& timeline, const Sites& sites, const Claim& claim) {
    FittedValue fitted_value(timeline.assets);
    fit_value(fitted_value, {sites, payoffs(timeline, claim, sites.s)});
    fitted_value.linear_exposure = fitted_value.linear;
    return fitted_value;
}

/// A guess for `date` from the next one. It is exact for the linear part, which is cash and shares.
FittedValue one_step_earlier(FittedValue fitted_value, const Timeline& timeline, int date) {
    for (const double amount : fitted_value.linear) fitted_value.constant -= amount;
    fitted_value.constant *= cash_needed(timeline, date, date + 1);
    for (int a = 0; a < timeline.assets; ++a) {
        const double kept = shares_needed(timeline, a, date, date + 1);
        fitted_value.constant += fitted_value.linear[a] *= kept;
        fitted_value.linear_exposure[a] *= kept;
    }
    return fitted_value;
}

/// White's variances of the slopes on the x of these assets, in a fit that leaves `residuals`.
Column slope_variances(const Sites& sites, const Tiles& residuals, const std::vector<int>& assets) {
    const int n = 1 + static_cast<int>(assets.size());
    const auto fill = [&](std::size_t i, Tile* columns) {
        const Tile& root = sites.root_weight[i];
        for (int j = 0; j < n; ++j) {
            const Tile column = j == 0 ? root : Tile(root * sites[i].x[assets[j - 1]]);
            columns[j] = column;
            columns[n + j] = root * residuals[i] * column;
        }
    };
    const NormalEquations sums(sites.tiles(), 2 * n, fill);
    const Matrix moments = sums.products();
    const Matrix inverse = solve_linear(moments.topLeftCorner(n, n), Matrix::Identity(n, n))
                               .value_or(Matrix::Zero(n, n));
    const Matrix sandwich = product(product(inverse, moments.block(n, n, n, n)), inverse);
    return sandwich.diagonal().tail(n - 1);
}

/// Sums of products of B⁻¹ γ' ξ × (the error of the fitted hedge), for each asset, and of 1. The
/// mean of the former is what the money held lacks.
NormalEquations first_step_errors(const TrainingPaths& paths, const Sites& spots, int regime,
                                  const FittedValue& fitted_value, const Outcomes& outcomes) {
    const int d = spots.assets;
    Tile exposure[max_assets];
    const Tile value = fitted_value.value_and_exposure(spots[0], exposure);
    const double* inverse = paths.weights().at(0, regime).inverse;
    const auto fill = [&](std::size_t site, Tile* columns) {
        const Tile* gain = &outcomes.gain[site * d];
        const Tile error =
            outcomes.gamma[site] * (outcomes.value[site] - value - dot(d, exposure, gain));
        for (int a = 0; a < d; ++a) columns[a] = error * dot(d, inverse + a * d, gain);
        columns[d] = Tile::Ones();
    };
    return {outcomes.tiles, d, fill};
}

}  // namespace

Fit fit_backwards(const TrainingPaths& paths, const Design& design, const Claim& claim) {
    const Timeline& timeline = paths.timeline();
    const int regimes = paths.weights().states();
    const FittedValue linear = linear_part(timeline, design.at(timeline.steps), claim);
    const std::vector<int>& tradable = paths.problem().tradable;
    const Matrix chances = regime_chances(seen_regimes(paths.problem()), timeline);
    Fit fit{FittedValues(timeline.steps), 0, Column::Zero(tradable.size())};
    Outcomes outcomes(design.tiles(), timeline.assets);
    for (int date = timeline.steps - 1; date >= 0; --date) {
        const int remaining = timeline.steps - date;
        // The value's shape changes with the logarithm of the time that remains.
        const bool search = (remaining & (remaining - 1)) == 0;
        const Sites sites = design.at(date);
        const double total_weight = weighted_square(sites, Tiles(sites.tiles(), Tile::Ones()));
        for (int regime = 0; regime < regimes; ++regime) {
            Step step(paths, sites, {date, regime, Use::fit}, fit.fitted_values, claim, outcomes);
            FittedValue fitted_value = one_step_earlier(
                remaining > 1 ? fit.fitted_values[date + 1][regime] : linear, timeline, date);
            // Without a later date to guess from, a first pass makes the guess.
            for (int pass = remaining > 1; pass < 2; ++pass) {
                poll();
                const Targets rough = step.values(fitted_value);
                refine(fitted_value, rough, kUsualRounds);
                if (search) grow(fitted_value, rough, step.noise(), design.extreme_start(date));
                fit_exposure(fitted_value, sites, outcomes, paths.gain_moments(date, regime));
            }
            const Targets targets = step.values(fitted_value);
            fit_value(fitted_value, targets);
            const Tiles left = residuals(fitted_value, targets);
            const double discount = timeline.discount(date),
                         share = discount * chances(date * timeline.moves, regime);
            fit.misfit +=
                share * discount * (weighted_square(sites, left) - step.noise()) / total_weight;
            if (date > 0)
                fit.position_variance += square(share) * slope_variances(sites, left, tradable);
            fit.fitted_values[date].push_back(std::move(fitted_value));
        }
    }
    return fit;
}

double settle_first_position(const TrainingPaths& paths, FittedValues& fitted_values,
                             const Claim& claim, int regime, std::size_t count, double wanted) {
    const int d = paths.timeline().assets;
    const std::size_t tiles = count / kBranches / kLanes;
    const Sites spots{d, Tiles(tiles * d, Tile::Zero()), Tiles(tiles * d, Tile::Ones()),
                      Tiles(tiles, Tile::Ones())};
    FittedValue& fitted_value = fitted_values[0][regime];
    std::vector<double> sums(d), squares(d);
    double draws = 0, largest = kInfinity;
    const bool whole = has_few_outcomes(paths.problem());
    Outcomes outcomes(whole ? 0 : tiles, d);
    const auto draw = [&](std::size_t round) {
        if (whole) return whole_path_errors(paths, fitted_values, claim, regime, count, round);
        Step step(paths, spots, {0, regime, Use::position, round}, fitted_values, claim, outcomes);
        step.values(fitted_value);
        return first_step_errors(paths, spots, regime, fitted_value, outcomes);
    };
    const std::size_t rounds = whole ? kMostWholeRounds : kMostRounds;
    for (std::size_t round = 0; round < rounds && largest > wanted; ++round) {
        const NormalEquations errors = draw(round);
        draws += errors(d, d);
        largest = 0;
        for (int a = 0; a < d; ++a) {
            sums[a] += errors(a, d);
            squares[a] += errors(a, a);
            largest = std::max(largest, std::sqrt(squares[a]) / draws);
        }
    }
    for (int a = 0; a < d; ++a) fitted_value.linear_exposure[a] += sums[a] / draws;
    return largest;
}

}  // namespace quadhedge::detail::regression
