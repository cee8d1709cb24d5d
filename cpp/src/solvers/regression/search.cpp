#include "solvers/regression/search.hpp"

#include <algorithm>

#include "numerics/special.hpp"
#include "numerics/threads.hpp"
#include "solvers/regression/knots.hpp"
#include "solvers/regression/least_squares.hpp"

namespace quadhedge::detail::regression {
namespace {

/// More knots follow a sharper bend, and take in more noise. Assets get fewer where more than
/// kFewAssets of them have a spline each.
constexpr int kIndexKnots = 16, kAssetKnots = 10;
constexpr std::size_t kFewAssets = 4;
/// Candidates are compared on so many tiles of sites: more choose better, and take longer.
constexpr std::size_t kTrialTiles = 512;
/// An asset gets a spline if that explains this share of what the best asset's does.
constexpr double kLoneAssetShare = 0.2;
/// What a parameter costs a candidate, in mean squared residuals. Akaike's criterion has 2.
constexpr double kParameterCharge = 3;
/// A term is kept if it takes the first share off the loss, or the second and also so many times
/// what its parameters would take off pure noise.
constexpr double kClearGain = 0.3, kLeastGain = 0.01, kNoiseMultiple = 2.5;
/// No further term is sought where the loss exceeds that of noise by less than this share.
constexpr double kLeastExcess = 0.02;
/// A term that changes the fit at fewer sites than this is following stray ones.
constexpr double kFewestSites = 10;
/// As the b of a coordinate, it leaves that no share in a best or a worst.
constexpr double kLeftOut = -1e6;

struct Candidate {
    FittedValue fitted_value;
    double loss = 0;
};

/// Each trial fits `targets` a few times, and such small fits share threads badly themselves.
void for_trials(std::size_t count, const Targets& targets,
                const std::function<void(std::size_t)>& trial) {
    parallel_for(count, 1e-6 * static_cast<double>(count * targets.tiles()), trial);
}

int count_terms(const FittedValue& fitted_value, Index index) {
    return static_cast<int>(std::count_if(fitted_value.terms.begin(), fitted_value.terms.end(),
                                          [&](const Term& term) { return term.index == index; }));
}

double count_parameters(const FittedValue& fitted_value) {
    std::size_t count = 0;
    for (const Term& term : fitted_value.terms) count += term.knots.size() + 3 * term.a.size();
    return static_cast<double>(count);
}

/// The direction in x along which the targets bend most (Li's principal Hessian direction, 1992).
std::vector<double> steepest_bend(const Targets& targets) {
    const Sites& sites = targets.sites;
    const int d = sites.assets;
    // Columns 0 to d − 1 hold x, the next d hold x times the target, and the last holds 1.
    const auto fill = [&](std::size_t i, Tile* columns) {
        columns[2 * d] = sites.root_weight[i];
        for (int j = 0; j < d; ++j) {
            columns[j] = sites.root_weight[i] * sites[i].x[j];
            columns[d + j] = sites.root_weight[i] * sites[i].x[j] * targets.values[i];
        }
    };
    const Matrix sums = NormalEquations(targets.tiles(), 2 * d, fill).products();
    const Matrix totals = sums.block(0, 2 * d, d, 1), bend = sums.block(0, d, d, d);
    const Matrix covariance =
        sums.topLeftCorner(d, d) - product(totals, totals.transpose()) / sums(2 * d, 2 * d);
    // The power method, from a start that no likely direction is orthogonal to.
    Matrix direction(d, 1);
    for (int i = 0; i < d; ++i) direction(i, 0) = std::cos(i);
    const Matrix whitened = solve_linear(covariance, bend).value_or(bend);
    for (int power = 0; power < 50; ++power) {
        const Matrix next = product(whitened, direction);
        if (!(next.norm() > 0 && next.norm() < kInfinity)) break;
        direction = next.normalized();
    }
    return {direction.data(), direction.data() + d};
}

/// Indices to start from, for what `fitted_value` leaves unexplained.
std::vector<Term> first_guesses(const FittedValue& fitted_value, const Targets& left,
                                const ExtremeStart& start) {
    const int d = fitted_value.assets();
    const std::vector<double> zero(d);
    std::vector<Term> guesses{{Index::sum, 0, steepest_bend(left), zero, zero}};
    if (fitted_value.terms.empty()) {
        guesses.push_back({Index::sum, 0, fitted_value.linear, fitted_value.linear, zero});
    } else if (const Term& first = fitted_value.terms[0]; first.index != Index::asset) {
        guesses.push_back({first.index, 0, first.a, first.b, zero});
    }
    const int assets = static_cast<int>(start.log_spot.size());
    if (assets == 1) return guesses;
    // Later guesses are softer or sharper than the first, so that they add something to it.
    constexpr double kSharpness[] = {1.2, 0.5, 2.5};
    const double sharpness =
        kSharpness[count_terms(fitted_value, Index::extreme) % 3] / start.spread;
    const auto [low, high] = std::minmax_element(start.log_spot.begin(), start.log_spot.end());
    for (const double a : {sharpness, -sharpness}) {
        Term of_returns{Index::extreme, 0, std::vector<double>(d, a), zero, zero};
        for (int i = assets; i < d; ++i) of_returns.a[i] = 0, of_returns.b[i] = kLeftOut;
        guesses.push_back(of_returns);
        if (*low == *high) continue;
        Term& of_prices = guesses.emplace_back(of_returns);
        for (int i = 0; i < assets; ++i) of_prices.b[i] = a * (start.log_spot[i] - *low);
    }
    return guesses;
}

Candidate tried(std::vector<Term> terms, const Targets& targets) {
    Candidate candidate{FittedValue(targets.sites.assets)};
    candidate.fitted_value.terms = std::move(terms);
    candidate.loss = fit_value(candidate.fitted_value, targets);
    return candidate;
}

/// A spline of each asset that has none yet and that explains much of the targets by itself.
std::vector<Term> lone_assets(const FittedValue& fitted_value, const Targets& left, int count) {
    std::vector<int> assets;
    for (int asset = 0; asset < count; ++asset)
        if (std::none_of(fitted_value.terms.begin(), fitted_value.terms.end(),
                         [&](const Term& term) {
                             return term.index == Index::asset && term.asset == asset;
                         }))
            assets.push_back(asset);
    std::vector<Term> terms(assets.size(), Term{Index::asset});
    std::vector<double> gains(assets.size());
    for_trials(assets.size(), left, [&](std::size_t a) {
        Sites line{1, {}, {}, left.sites.root_weight};
        for (std::size_t i = 0; i < left.tiles(); ++i) {
            line.x.push_back(left.sites[i].x[assets[a]]);
            line.s.push_back(left.sites[i].s[assets[a]]);
        }
        const Targets alone{line, left.values};
        place_knots(terms[a], alone, kAssetKnots);
        gains[a] = tried({}, alone).loss - tried({terms[a]}, alone).loss;
        terms[a].asset = assets[a];
    });
    std::vector<Term> chosen;
    for (std::size_t i = 0; i < terms.size(); ++i)
        if (gains[i] >= kLoneAssetShare * *std::max_element(gains.begin(), gains.end()))
            chosen.push_back(terms[i]);
    if (chosen.size() <= kFewAssets)
        for (Term& term : chosen) place_knots(term, left, kIndexKnots);
    return chosen;
}

/// The terms that best explain what `fitted_value` leaves, if any may still be added.
std::vector<Term> propose(const FittedValue& fitted_value, const Targets& left,
                          const ExtremeStart& start) {
    Targets few = left;
    few.values.resize(std::min(left.tiles(), kTrialTiles));
    const auto better = [&](const Candidate& x, const Candidate& y) {
        const auto charged = [&](const Candidate& c) {
            return c.loss * (1 + kParameterCharge * count_parameters(c.fitted_value) /
                                     static_cast<double>(few.tiles() * kLanes));
        };
        return charged(x) < charged(y);
    };
    std::vector<Candidate> candidates;
    if (count_terms(fitted_value, Index::sum) + count_terms(fitted_value, Index::extreme) <
        kMostIndices) {
        std::vector<Term> guesses = first_guesses(fitted_value, left, start);
        candidates.assign(guesses.size(), {FittedValue(fitted_value.assets())});
        for_trials(guesses.size(), few, [&](std::size_t i) {
            place_knots(guesses[i], few, kIndexKnots);
            candidates[i] = tried({guesses[i]}, few);
        });
        std::stable_sort(candidates.begin(), candidates.end(), better);
        candidates.resize(std::min<std::size_t>(candidates.size(), 2));
        for_trials(candidates.size(), few, [&](std::size_t i) {
            candidates[i].loss = refine(candidates[i].fitted_value, few, kUsualRounds);
        });
    }
    const int assets = static_cast<int>(start.log_spot.size());
    if (std::vector<Term> lone = lone_assets(fitted_value, few, assets); !lone.empty()) {
        Candidate& candidate = candidates.emplace_back(tried(std::move(lone), few));
        candidate.loss = refine(candidate.fitted_value, few, 1);
    }
    if (candidates.empty()) return {};
    return std::min_element(candidates.begin(), candidates.end(), better)->fitted_value.terms;
}

/// Whether the residuals fell by more than `parameters` fitted to pure noise would make them, in a
/// change that rests on more than `fewest_points`. The noise is measured where the fit changed,
/// since it is far larger near a strike.
bool significant(const Sites& sites, const Tiles& before, const Tiles& after, double parameters,
                 double fewest_points) {
    double change = 0, squared_change = 0, noise = 0;
    for (std::size_t i = 0; i < before.size(); ++i) {
        const Tile moved = (sites.root_weight[i] * (before[i] - after[i])).square();
        change += moved.sum();
        squared_change += moved.square().sum();
        noise += (moved * (sites.root_weight[i] * after[i]).square()).sum();
    }
    if (!(change * change > fewest_points * squared_change)) return false;
    const double loss = weighted_square(sites, before), gain = loss - weighted_square(sites, after);
    return gain > kClearGain * loss ||
           (gain > kLeastGain * loss && gain * change > kNoiseMultiple * parameters * noise);
}

}  // namespace

void grow(FittedValue& fitted_value, const Targets& targets, double noise,
          const ExtremeStart& start) {
    const double rounding = 1e-18 * weighted_square(targets.sites, targets.values);
    Targets left{targets.sites, residuals(fitted_value, targets)};
    while (weighted_square(targets.sites, left.values) >
           rounding + (fitted_value.terms.empty() ? 0 : (1 + kLeastExcess) * noise)) {
        const std::vector<Term> terms = propose(fitted_value, left, start);
        if (terms.empty()) return;
        FittedValue larger = fitted_value;
        larger.terms.insert(larger.terms.end(), terms.begin(), terms.end());
        refine(larger, targets, kTrialRounds);
        const double added = count_parameters(larger) - count_parameters(fitted_value);
        // The first term is exempt: few sites reach a far strike, yet any curve there beats a line.
        const double fewest = fitted_value.terms.empty() ? 0 : kFewestSites;
        if (!significant(targets.sites, left.values, residuals(larger, targets), added, fewest))
            return;
        fitted_value = std::move(larger);
        refine(fitted_value, targets, kThoroughRounds);
        left.values = residuals(fitted_value, targets);
    }
}

}  // namespace quadhedge::detail::regression
