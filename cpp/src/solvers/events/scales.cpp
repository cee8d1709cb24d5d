#include "solvers/events/scales.hpp"

#include "payoffs/ex_dividend.hpp"
#include "solvers/events/solved_curves.hpp"

namespace quadhedge::detail {
namespace {

/// From one scale to the next, the dividends move a curve by at most about this share of one step's
/// deviation, unless that takes more than kMostDensity.
constexpr double kShift = 0.7;
constexpr double kLeastDensity = 4, kMostDensity = 24;
/// The scales reach this many deviations of the log price below the spot, and no further than to
/// the second's share of it.
constexpr double kDeviations = 4, kLeastShare = 0.25;
/// The error at one density is at most this share of the distance from the result at half of it.
constexpr double kFinerShare = 0.25;

/// The value and the stake at date 0.
std::pair<double, double> start_of(const std::shared_ptr<const ChainLevels>& chains,
                                   const Contract& contract) {
    const Timeline& timeline = chains->usual().timeline();
    const double memory = contract.start(timeline.spot[0]);
    LocatedStates point({0, 1, timeline.spot.data(), timeline.state.data(), 0});
    Sums sums;
    SolvedCurves(chains, {&contract}).add(contract, 1, point, {&memory, 0}, sums);
    return {sums.value[0], sums.stake[0]};
}

}  // namespace

AtScales choose_scales(const std::shared_ptr<const ChainLevels>& chains,
                       const std::shared_ptr<const Contract>& contract, const Life& life) {
    const Timeline& timeline = life.timeline;
    const double spot = timeline.spot[0], share = timeline.cash(0, life.expiry) / spot;
    const double step = chains->usual().spread() / std::sqrt(timeline.steps);
    const double spread =
        std::sqrt(square(step) * life.expiry + timeline.jump_variance(0, life.expiry));
    const double lowest = spot * std::max(std::exp(-kDeviations * spread) - share, kLeastShare);
    const double density =
        std::clamp(std::ceil(share / (kShift * step)), kLeastDensity, kMostDensity);
    const std::shared_ptr<const Contract> fine = across_scales(contract, life, density, lowest);
    const auto [value, stake] = start_of(chains, *fine);
    const auto [rough_value, rough_stake] =
        start_of(chains, *across_scales(contract, life, density / 2, lowest));
    // These curves let a price under the cash go below zero.
    const double exhausted =
        share * spot * std::exp(chains->usual().fall().log_chance(-std::log(share)));
    return {fine,
            exhausted + kFinerShare * std::max(std::abs(value - rough_value),
                                               kPositionShare * std::abs(stake - rough_stake))};
}

}  // namespace quadhedge::detail
