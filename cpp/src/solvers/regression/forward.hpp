// The fitted hedge at work on paths that it was not fitted on.
#pragma once

#include "solvers/regression/step.hpp"

namespace quadhedge::detail::regression {

/// Payoff less wealth on each of `count` paths, discounted. `count` is a multiple of kBatch.
std::vector<double> hedging_errors(const MarketPaths& paths, const Surfaces& surfaces,
                                   const Claim& claim, double capital, std::size_t count);

/// Let ε be a step's change in the fitted value less the gain of its position, discounted. Under
/// the weights Z every gain is worth nothing, so E[Σ Z ε] is the true price less the fitted one,
/// however good or bad the fit is. Entries are independent: each is the mean of a batch.
struct Shortfalls {
    std::vector<double> price;        ///< Σ Z ε
    std::vector<double> mean_square;  ///< Σ |Z| ε², a measure of the risk that trading leaves
};

/// Appends those of the next `count` paths, a multiple of kBatch.
void add_shortfalls(const MarketPaths& paths, const Surfaces& surfaces, const Claim& claim,
                    std::size_t count, Shortfalls& shortfalls);

}  // namespace quadhedge::detail::regression
