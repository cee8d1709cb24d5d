// The cost and the risk of a band, on simulated paths that are always the same.
//
// With a drift the band moves with the wealth, which the grid does not hold. Simulation also makes
// these figures true of the positions that are really taken, whatever the errors of the grid.
#pragma once

#include "hedging/solution.hpp"

namespace quadhedge::detail {

struct MeasuredCost {
    double mean = 0, std_error = 0;
    double outside = 0;  ///< the share of the positions that lay beyond a grid
    std::string warning;
};

/// Of `hedge` from its capital. A standard error below `negligible` needs no more paths. Its
/// positions take `effort` times as long to find as those of a table.
MeasuredCost measure_cost(const Solution& hedge, double negligible, double effort);

/// The mean square error of `hedge` from its capital. That of its costless hedge is known, and
/// serves as a control variate, so that a small cost leaves little noise.
Risk measure_risk(const Solution& hedge, double effort);

}  // namespace quadhedge::detail
