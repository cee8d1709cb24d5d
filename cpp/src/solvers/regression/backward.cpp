#include "solvers/regression/backward.hpp"

#include "numerics/threads.hpp"
#include "solvers/regression/least_squares.hpp"

namespace quadhedge::detail::regression {
namespace {

constexpr std::size_t kMostRounds = 32;

/// The linear function nearest to the payoff: the first guess, and exact where the payoff is
/// linear.
Surface linear_part(const Market& market, const Cloud& cloud, const Claim& claim) {
    Surface surface(market.assets);
    fit_value(surface, {cloud, payoffs(market, claim, cloud.s)});
    surface.linear_exposure = surface.linear;
    return surface;
}

/// Sums of products of B⁻¹ γ' ξ × (the error of the fitted hedge), for each asset, and of 1. The
/// mean of the former is what the money held lacks.
NormalEquations first_step_errors(const MarketPaths& paths, const Cloud& spots, int regime,
                                  const Surface& surface, const Outcomes& outcomes) {
    const int d = spots.assets;
    double exposure[max_assets];
    const double value = surface.value_and_exposure(spots[0], exposure);
    const double* inverse = paths.weights().b_inverse(0, regime);
    return {outcomes.value.size(), 1, d, [&](std::size_t k, double* row, std::size_t) {
                const double* gain = &outcomes.gain[k * d];
                const double error =
                    outcomes.gamma[k] * (outcomes.value[k] - value - dot(d, exposure, gain));
                for (int a = 0; a < d; ++a) row[a] = error * dot(d, inverse + a * d, gain);
                row[d] = 1;
            }};
}

}  // namespace

Fit fit_backwards(const MarketPaths& paths, const Clouds& clouds, const Claim& claim) {
    const Market& market = paths.market();
    const int regimes = paths.weights().regimes();
    const Surface linear = linear_part(market, clouds.at(market.steps), claim);
    Fit fit{Surfaces(market.steps)};
    for (int date = market.steps - 1; date >= 0; --date) {
        const int remaining = market.steps - date;
        // The value's shape changes with the logarithm of the time that remains.
        const bool search = (remaining & (remaining - 1)) == 0;
        const Cloud cloud = clouds.at(date);
        double total_weight = 0;
        for (const double root : cloud.root_weight) total_weight += root * root;
        for (int regime = 0; regime < regimes; ++regime) {
            Step step(paths, cloud, {date, regime, Use::fit}, fit.surfaces, claim);
            Surface surface = remaining > 1 ? fit.surfaces[date + 1][regime] : linear;
            // Without a later date to guess from, a first pass makes the guess.
            for (int pass = remaining > 1; pass < 2; ++pass) {
                poll();
                const Sample sample = step.values(surface);
                refine(surface, sample, 4);
                if (search) grow(surface, sample, clouds.race(date));
                fit_exposure(surface, cloud, step.outcomes());
            }
            const double loss = fit_value(surface, step.values(surface));
            fit.misfit +=
                square(market.discount(date)) * (loss - step.noise()) / (total_weight * regimes);
            fit.surfaces[date].push_back(std::move(surface));
        }
    }
    return fit;
}

double settle_first_position(const MarketPaths& paths, Surfaces& surfaces, const Claim& claim,
                             int regime, std::size_t count, double wanted) {
    const int d = paths.market().assets;
    const std::size_t points = count / kBranches;
    const Cloud spots{d, std::vector<double>(points * d, 0), std::vector<double>(points * d, 1),
                      std::vector<double>(points, 1)};
    Surface& surface = surfaces[0][regime];
    std::vector<double> sums(d), squares(d);
    double draws = 0, largest = kInfinity;
    for (std::size_t round = 0; round < kMostRounds && largest > wanted; ++round) {
        Step step(paths, spots, {0, regime, Use::position, round}, surfaces, claim);
        step.values(surface);
        const NormalEquations errors =
            first_step_errors(paths, spots, regime, surface, step.outcomes());
        draws += errors(d, d);
        largest = 0;
        for (int a = 0; a < d; ++a) {
            sums[a] += errors(a, d);
            squares[a] += errors(a, a);
            largest = std::max(largest, std::sqrt(squares[a]) / draws);
        }
    }
    for (int a = 0; a < d; ++a) surface.linear_exposure[a] += sums[a] / draws;
    return largest;
}

}  // namespace quadhedge::detail::regression
