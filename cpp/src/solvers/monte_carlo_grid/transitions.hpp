// One step's draws from each state, gathered on the nodes that interpolation reads.
//
// The paper averages an interpolated table over its draws at every node. The interpolation weights
// are the same at every price, so they are summed over the draws once, and give the same averages.
#pragma once

#include <array>

#include "hedging/step_weights.hpp"
#include "solvers/monte_carlo_grid/lattice.hpp"

namespace quadhedge::detail::grid {

/// Draws `first` to `first + count` of the seed's sequence.
struct DrawRange {
    std::uint64_t seed;
    std::uint64_t first;  ///< a multiple of kPathGroup
    std::size_t count;
};

/// With w the interpolation weight of one node and x the simple returns: E[w], then each E[w x].
using Sums = std::array<double, 1 + kMostAssets>;

/// The node so many rows and columns away, in this next state.
struct Link {
    int state, row, column;
    Sums sums;
};

/// E[w (1, x) (1, x)ᵀ], summed over all the nodes of one next state.
using Moments = Eigen::Matrix3d;

struct Transitions {
    Transitions(const Problem& problem, const Lattice& lattice, const DrawRange& sample);

    std::size_t link_count() const;
    /// With averages over the draws in place of expectations.
    StepWeights weights(const Problem& problem) const;

    std::vector<std::vector<Link>> links;       ///< [state]
    std::vector<std::vector<Moments>> moments;  ///< [state][next state]
    int row_reach = 0, column_reach = 0;        ///< of the farthest links
};

}  // namespace quadhedge::detail::grid
