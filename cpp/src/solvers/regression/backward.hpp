// The recursion for the value and the position, from maturity back to date 0.
#pragma once

#include "solvers/regression/fitted_claim.hpp"
#include "solvers/regression/step.hpp"

namespace quadhedge::detail::regression {

/// How good a fit is. A contract is judged by its function 0.
struct Fit {
    /// The discounted mean square of what each date's fit misses beyond noise, summed over dates.
    double misfit = 0;
    /// The variance that the later dates' noise leaves in the money first held in each tradable
    /// asset.
    Column position_variance;
};

Fit fit_backwards(const TrainingPaths& paths, const Design& design, FittedClaim& claim);

/// Corrects the position at the spot at date 0 with rounds of `count` fresh draws, until the money
/// held in each asset has at most the standard error `wanted`. Returns the largest that remains.
double settle_first_position(const TrainingPaths& paths, const Design& design, FittedClaim& claim,
                             int regime, std::size_t count, double wanted);

}  // namespace quadhedge::detail::regression
