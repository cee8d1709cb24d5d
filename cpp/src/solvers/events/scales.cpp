#include "solvers/events/scales.hpp"

#include "payoffs/ex_dividend.hpp"
#include "solvers/convolution/solve.hpp"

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
/// While that takes more than this share of the tolerance, and a pass is cheap, the density
/// doubles.
constexpr double kScalesShare = 0.5, kCheapScaleSeconds = 0.3;
constexpr int kMostDoublings = 2;

/// Between the prices of two solves, or a tenth of that between their stakes.
double distance(const AtScales& one, const AtScales& other) {
    const Timeline& timeline = one.curves->grid().timeline();
    const double memory = one.contract->start(timeline.spot[0]);
    LocatedStates point({0, 1, timeline.spot.data(), timeline.state.data(), 0});
    Sums sums;
    one.curves->add(*one.contract, 1, point, {&memory, 0}, sums);
    other.curves->add(*other.contract, -1, point, {&memory, 0}, sums);
    return std::max(std::abs(sums.value[0]), kPositionShare * std::abs(sums.stake[0]));
}

/// The curves let a price under the cash go below zero. That moves a value by about that of a put
/// struck at all the cash, on a price that pays none.
double unpaid_cash(const Discretisation& grid, const Life& life) {
    const Timeline& timeline = life.timeline;
    const double cash = timeline.cash(0, life.expiry);
    const double bound = cash * std::exp(grid.fall().log_chance(std::log(timeline.spot[0] / cash)));
    if (bound < grid.tolerance(0) * timeline.spot[0]) return bound;
    const auto unpaying = std::make_shared<Problem>(grid.problem());
    unpaying->timeline =
        timeline.until(std::prev(timeline.cash_dividends.upper_bound(life.expiry))->first);
    unpaying->timeline.cash_dividends.clear();
    return std::abs(
        solve_convolution(unpaying, {polyline_claim({{cash, -1}, {{cash, 1, 0}}})}, {})[0]
            ->price());
}

}  // namespace

AtScales solve_at_scales(const std::shared_ptr<const ChainLevels>& chains,
                         const std::shared_ptr<const Contract>& contract, const Life& life) {
    const Timeline& timeline = life.timeline;
    const double spot = timeline.spot[0], share = timeline.cash(0, life.expiry) / spot;
    const double step = chains->usual().spread() / std::sqrt(timeline.steps);
    const double spread =
        std::sqrt(square(step) * life.expiry + timeline.jump_variance(0, life.expiry));
    const double lowest = spot * std::max(std::exp(-kDeviations * spread) - share, kLeastShare);
    const double density =
        std::clamp(std::ceil(share / (kShift * step)), kLeastDensity, kMostDensity);
    const auto solve = [&](double nodes) {
        const std::shared_ptr<const Contract> repeated =
            across_scales(contract, life, nodes, lowest);
        return AtScales{repeated, std::make_shared<SolvedCurves>(chains, Sharers{repeated.get()}),
                        0};
    };
    AtScales coarse = solve(density / 2);
    for (int doubling = 0;; ++doubling) {
        AtScales fine = solve(std::ldexp(density, doubling));
        fine.error = kFinerShare * distance(fine, coarse);
        const bool met = fine.error <= kScalesShare * chains->tolerance() * contract->size();
        if (met || doubling == kMostDoublings ||
            pass_seconds(*fine.contract, fine.curves->resolution()) > kCheapScaleSeconds) {
            fine.error += unpaid_cash(chains->usual(), life);
            return fine;
        }
        coarse = std::move(fine);
    }
}

}  // namespace quadhedge::detail
