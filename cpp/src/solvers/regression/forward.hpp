// The fitted hedge at work on paths that it was not fitted on.
#pragma once

#include "solvers/regression/backward.hpp"

namespace quadhedge::detail::regression {

/// An entry per path, discounted to date 0.
struct Trial {
    /// Payoff less wealth, from the capital given.
    std::vector<double> errors;
    /// Σ Z (change in fitted value − gain). Z makes every gain worth nothing, so its mean is the
    /// true price less the fitted one, however good or bad the fit is.
    std::vector<double> shortfalls;
};

/// Appends the next `count` paths of `use`, a multiple of kBatch, to `trial`.
void run_forward(const MarketPaths& paths, const Surfaces& surfaces, const Claim& claim,
                 double capital, Use use, std::size_t count, Trial& trial);

}  // namespace quadhedge::detail::regression
