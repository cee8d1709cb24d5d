// What to trade: least squares in a covariance, with a lasso and a best subset.
#pragma once

#include "optimisation/active_set.hpp"

namespace quadhedge::detail {

/// The quantities minimise what they cost, plus `risk_aversion` / 2 times the variance of the
/// target less what is bought.
struct Objective {
    double risk_aversion = 1;
    UnitCosts costs;
    Column fees;  ///< by candidate, for any quantity but zero
    /// Candidates that do not count towards `most`. Their fees are weighed only once the others
    /// are chosen.
    std::vector<int> free;
    std::optional<int> most;  ///< by default any number
    /// Subsets, with their signs, that an exhaustive search may try; 3e8 take about a second.
    /// Larger subsets are grown, and their members exchanged until nothing helps.
    double effort = 0;
};

Column best_quantities(Candidates& candidates, const Objective& objective);

/// The best with at most 0, 1, 2... candidates that count. It ends early where more do not help.
std::vector<Column> quantities_by_count(Candidates& candidates, const Objective& objective);

}  // namespace quadhedge::detail
