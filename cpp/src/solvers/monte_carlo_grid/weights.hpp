// The part of the recursion that does not depend on prices, with averages over the draws in place
// of expectations.
#pragma once

#include "solvers/monte_carlo_grid/transitions.hpp"

namespace quadhedge::detail::grid {

using Pair = std::array<double, kMostAssets>;

/// A symmetric matrix over the assets. It is the identity in an asset that cannot be held.
struct Square {
    double determinant() const { return first * last - cross * cross; }
    Pair solve(const Pair& x) const {
        const double scale = 1 / determinant();
        return {(last * x[0] - cross * x[1]) * scale, (first * x[1] - cross * x[0]) * scale};
    }

    double first = 0, cross = 0, last = 0;
};

/// Of one step from one state, with ξ the discounted returns of the assets that may be held:
/// m = E[γ' ξ], b = E[γ' ξ ξᵀ], rho = b⁻¹ m and gamma = E[γ'] − rho·m.
struct Weight {
    double next_gamma = 1;  ///< γ' where the step ends in this state
    double gamma = 1;
    Pair m{}, rho{};
    Square b;
};

struct StepWeights {
    /// From the sums of the simple returns x to those of ξ.
    Pair discounted(const Sums& sums) const {
        return {gain[0] * sums[1] + drift[0] * sums[0], gain[1] * sums[2] + drift[1] * sums[0]};
    }

    Pair gain{}, drift{};        ///< ξ = gain x + drift; zero in an asset that cannot be held
    double log_scale = 0;        ///< γ underflows, so all weights are divided by exp of this
    std::vector<Weight> states;  ///< for a local problem, γ' is 1 at every step
};

/// [step]
std::vector<StepWeights> step_weights(const Problem& problem, const Transitions& transitions);

}  // namespace quadhedge::detail::grid
