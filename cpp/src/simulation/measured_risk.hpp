// The hedging error on simulated paths, which owes nothing to a method's error recursion.
#pragma once

#include "hedging/solution.hpp"

namespace quadhedge::detail {

/// A hedge whose errors on a path are much like another's, and their known mean square.
struct Control {
    const Solution* twin = nullptr;
    double mean_square = 0;
};

/// The solution's own risk, with its standard error, on paths that are always the same. One path
/// takes about `readings` of a curve, which limits their number.
/// A `twin` of the same problem, whose risk is computed, serves as a control variate.
Risk measured_risk(const Solution& solution, double readings, const Control& control = {});

/// `risk`, if it lies between nothing and that of not hedging at all. Fails on one that cannot be
/// right, and adds a warning to one that simulated paths make unlikely.
Risk checked_risk(const Solution& solution, Risk risk);

}  // namespace quadhedge::detail
