#include "solvers/regression/backward.hpp"

#include "models/regimes.hpp"
#include "numerics/threads.hpp"
#include "solvers/regression/exposure.hpp"
#include "solvers/regression/forward.hpp"

namespace quadhedge::detail::regression {
namespace {

/// Of fresh draws for the first position: of one step, and of whole paths, which cost more.
constexpr std::size_t kMostBackwardRounds = 32, kMostWholeRounds = 8;
/// A discrete law with no more outcomes leaves kinks in the value that no smooth fit follows.
constexpr std::size_t kFewOutcomes = 200;

bool has_few_outcomes(const Problem& problem) {
    for (const auto& law : seen_regimes(problem).laws())
        if (!law->atoms().empty() && law->atoms().size() <= kFewOutcomes) return true;
    return false;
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
/// mean of the former is what the money held lacks. All the parts take the same draws.
NormalEquations first_step_errors(const TrainingPaths& paths, const Design& design,
                                  const FittedClaim& claim, Step::Origin origin,
                                  Outcomes& outcomes) {
    const int d = outcomes.assets;
    const std::size_t tiles = outcomes.tiles / kBranches;
    Tiles errors(outcomes.tiles, Tile::Zero());
    for (const auto& [factor, part, slot, fitted] : claim.parts) {
        if (part->last() == 0 || part->functions(0) == 0) continue;
        Sites spots{d, Tiles(tiles * d, Tile::Zero()), Tiles(tiles * d, Tile::Ones()),
                    Tiles(tiles, Tile::Ones())};
        part->locate(design, 0, 0, spots);
        const FittedValue& fitted_value = fitted[0][origin.regime][0];
        Step(paths, spots, origin, *part, 0, fitted, outcomes).values(fitted_value);
        Tile exposure[max_assets];
        const Tile value = fitted_value.value_and_exposure(spots[0], exposure);
        spots.to_money(0, exposure);
        for (std::size_t i = 0; i < outcomes.tiles; ++i)
            errors[i] +=
                factor * (outcomes.value[i] - value - dot(d, exposure, &outcomes.gain[i * d]));
    }
    const double* inverse = paths.weights().at(0, origin.regime).inverse;
    const auto fill = [&](std::size_t site, Tile* columns) {
        const Tile error = outcomes.gamma[site] * errors[site];
        for (int a = 0; a < d; ++a)
            columns[a] = error * dot(d, inverse + a * d, &outcomes.gain[site * d]);
        columns[d] = Tile::Ones();
    };
    return {outcomes.tiles, d, fill};
}

Fit fit_part(const TrainingPaths& paths, const Design& design, const Part& part,
             FittedValues& fitted, Outcomes& outcomes) {
    const Timeline& timeline = paths.timeline();
    const int regimes = paths.weights().states();
    const std::vector<int>& tradable = paths.problem().tradable;
    const Matrix chances = regime_chances(seen_regimes(paths.problem()), timeline);
    Fit fit{0, Column::Zero(tradable.size())};
    fitted.assign(part.last(), std::vector<Functions>(regimes));
    int remaining = 0;  // the steps to the next new kink
    for (int date = part.last() - 1; date >= 0; --date) {
        remaining = part.reshapes(date + 1) ? 1 : remaining + 1;
        const ExtremeStart start = part.extreme_start(design, remaining);
        for (int function = 0; function < part.functions(date); ++function) {
            const std::optional<int> successor = part.successor(date, function);
            // The value's shape changes with the logarithm of the time that remains.
            const bool search = (remaining & (remaining - 1)) == 0 || !successor;
            Sites sites = design.at(date);
            const double total_weight = weighted_square(sites, Tiles(sites.tiles(), Tile::Ones()));
            part.locate(design, date, function, sites);
            for (int regime = 0; regime < regimes; ++regime) {
                Step step(paths, sites, {date, regime, Use::fit}, part, function, fitted, outcomes);
                FittedValue fitted_value = part.guess(
                    design, date, successor ? &fitted[date + 1][regime][*successor] : nullptr);
                // Without a like date to guess from, a first pass makes the guess.
                for (int pass = remaining > 1 && successor; pass < 2; ++pass) {
                    poll();
                    const Targets rough = step.values(fitted_value);
                    refine(fitted_value, rough, kUsualRounds);
                    if (search) grow(fitted_value, rough, step.noise(), start);
                    fit_exposure(fitted_value, sites, outcomes, paths.gain_moments(date, regime));
                }
                const Targets targets = step.values(fitted_value);
                fit_value(fitted_value, targets);
                if (function == 0) {
                    const Tiles left = residuals(fitted_value, targets);
                    const double discount = timeline.discount(date),
                                 share = discount * chances(date * timeline.moves, regime);
                    fit.misfit += share * discount * (weighted_square(sites, left) - step.noise()) /
                                  total_weight;
                    if (date > 0)
                        fit.position_variance +=
                            square(share) * slope_variances(sites, left, tradable);
                }
                fitted[date][regime].push_back(std::move(fitted_value));
            }
        }
    }
    return fit;
}

}  // namespace

Fit fit_backwards(const TrainingPaths& paths, const Design& design, FittedClaim& claim) {
    const int d = paths.timeline().assets;
    Fit fit{0, Column::Zero(paths.problem().tradable.size())};
    Outcomes outcomes(design.tiles(), d);
    for (FittedClaim::Held& held : claim.parts) {
        const Fit own = fit_part(paths, design, *held.part, held.fitted, outcomes);
        fit.misfit += square(held.factor) * own.misfit;
        fit.position_variance += square(held.factor) * own.position_variance;
    }
    claim.corrections.assign(paths.weights().states(), FittedValue(d));
    return fit;
}

double settle_first_position(const TrainingPaths& paths, const Design& design, FittedClaim& claim,
                             int regime, std::size_t count, double wanted) {
    const int d = paths.timeline().assets;
    const std::size_t tiles = count / kBranches / kLanes;
    if (std::none_of(claim.parts.begin(), claim.parts.end(), [](const FittedClaim::Held& held) {
            return held.part->last() > 0 && held.part->functions(0) > 0;
        }))
        return 0;
    std::vector<double> sums(d), squares(d);
    double draws = 0, largest = kInfinity;
    const bool whole = has_few_outcomes(paths.problem());
    Outcomes outcomes(whole ? 0 : tiles, d);
    const auto draw = [&](std::size_t round) {
        if (whole) return whole_path_errors(paths, claim, regime, count, round);
        return first_step_errors(paths, design, claim, {0, regime, Use::position, round}, outcomes);
    };
    const std::size_t rounds = whole ? kMostWholeRounds : kMostBackwardRounds;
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
    for (int a = 0; a < d; ++a) claim.corrections[regime].linear_exposure[a] += sums[a] / draws;
    return largest;
}

}  // namespace quadhedge::detail::regression
