#include "solvers/costs/band_form.hpp"

#include "numerics/checks.hpp"

namespace quadhedge::detail {
namespace {

/// No half-width is more than this many deviations of the costless position's moves to come.
constexpr double kWidestHalfWidth = 3;

/// part / whole for a part of the whole, which may be zero.
double share_of(double part, double whole) { return whole > 0 ? part / whole : 0; }

/// The half-width far from expiry, where the costless position moves by about `trade` a step. For
/// small trades it is Whalley and Wilmott's, (3 trade² widest / 2)^(1/3). For large ones it rises
/// to `widest`, at which one step's risk pays for a trade.
double steady_width(double trade, double widest) {
    const double offset = std::sqrt(0.5) * trade;
    const double root = std::cbrt(square(trade) * (1.5 * widest + 0.5 * offset));
    return share_of(1.5 * widest * square(trade), square(root) + root * offset + square(offset));
}

}  // namespace

FormTerms untuned_weights() {
    FormTerms weights{};
    weights[0] = weights[1] = weights[kShiftTerms] = weights[kShiftTerms + kWidthTerms] = 1;
    return weights;
}

BandTerms terms_at(const Vicinity& at, bool first_date, double cost, double aversion) {
    const double steps = at.steps_ahead, root_steps = std::sqrt(steps);
    const double deviation = std::sqrt(at.variance), size = std::abs(at.held);
    const double trade = (std::abs(at.above) + std::abs(at.below)) / 2;
    const double gamma = (at.above + at.below) / 2, convexity = share_of(gamma, trade);
    const double widest = cost / (aversion * at.variance);
    const double width =
        std::min(steady_width(trade, widest), kWidestHalfWidth * trade * root_steps);
    const double motion = std::sqrt(square(trade) + square(at.drift));
    const double drifting_width =
        std::min(steady_width(motion, widest), kWidestHalfWidth * motion * root_steps);

    // A position this far from the target repays a round trip, if both stay until the end. None
    // needs to stretch further than across the positions that are at stake.
    const double round_trip = 2 * cost / (aversion * at.variance_ahead);
    const double lateness = share_of(round_trip, round_trip + 2 * width);
    const double stretch = round_trip * share_of(size, size + round_trip);
    // From −1 to 1: how sure the position is to keep its sign.
    const double side = share_of(at.held, size + trade * root_steps);
    // The growth of the trades with the price, per deviation of a step, and of all the steps left.
    const double growth = share_of(std::abs(at.above) - std::abs(at.below), 1.5 * trade);
    const double reach = growth * root_steps, tilt = reach / (1 + std::abs(reach));

    // The costs to come are a claim too, and its hedge shifts the band, as in Leland's rule.
    const double step_cost = cost * share_of(square(trade), 2 * width + 1.25 * trade);
    const double trades_hedge = step_cost * steps * (growth / deviation + 2);
    const double size_slope = (std::abs(at.held + at.above) - std::abs(at.held - at.below)) / 2;

    return {{trades_hedge / (1 + square(reach) / 8),
             cost * (size + size_slope / deviation),
             trades_hedge / (1 + square(reach)),
             cost * gamma / deviation,
             width * side,
             width * side * lateness,
             width * tilt,
             width * tilt * convexity,
             drifting_width * share_of(at.drift, motion),
             width * side * first_date,

             width * (1 - 1 / steps),
             width / steps,
             width / root_steps,
             width * lateness,
             width * convexity,
             width * std::abs(tilt),
             width * std::abs(side),
             drifting_width - width,

             round_trip,
             stretch * (1 - lateness),
             stretch * (1 - 1 / steps),
             stretch * first_date},
            {cost * size, step_cost * (steps - 1), cost * trade * root_steps,
             cost * std::sqrt(trade * (trade + size) * steps)}};
}

}  // namespace quadhedge::detail
