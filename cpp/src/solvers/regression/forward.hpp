// The fitted hedge at work on paths that it was not fitted on.
#pragma once

#include "solvers/regression/fitted_claim.hpp"
#include "solvers/regression/least_squares.hpp"
#include "solvers/regression/step.hpp"

namespace quadhedge::detail::regression {

/// Payoff less wealth on each of `count` paths, discounted. `count` is a multiple of kBatch.
Tiles hedging_errors(const TrainingPaths& paths, const FittedClaim& claim, double capital,
                     std::size_t count);

/// Let ε be a step's change in the fitted value less the gain of its position, discounted. Under
/// the weights Z every gain is worth nothing, so E[Σ Z ε] is the true price less the fitted one,
/// however good or bad the fit is. Entries are independent: each is the mean of a batch.
struct Shortfalls {
    std::vector<double> price;        ///< Σ Z ε
    std::vector<double> mean_square;  ///< Σ |Z| ε², a measure of the risk that trading leaves
};

/// Appends those of the next `count` paths, a multiple of kBatch.
void add_shortfalls(const TrainingPaths& paths, const FittedClaim& claim, std::size_t count,
                    Shortfalls& shortfalls);

/// From `regime` at date 0, the sums of products of what each of `count` paths says that the first
/// money in each asset lacks, and of 1. Unlike a single step's errors, these have no bias from the
/// later dates' fits, at the cost of those dates' noise. Each `round` has paths of its own.
NormalEquations whole_path_errors(const TrainingPaths& paths, const FittedClaim& claim, int regime,
                                  std::size_t count, std::size_t round);

}  // namespace quadhedge::detail::regression
