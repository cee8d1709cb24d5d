// The states of a chunk of a query's points, in one grid's chain. It allocates nothing.
#pragma once

#include <algorithm>

#include "kernels/positions.hpp"
#include "kernels/series.hpp"
#include "solvers/convolution/mixture.hpp"

namespace quadhedge::detail {

class LocatedStates {
  public:
    static constexpr std::size_t kMostWeights = 2048;

    /// The most points that a chunk may have on this grid.
    static std::size_t room(const Discretisation& grid, const Query& query) {
        const std::size_t each = query.state_stride == 0 ? 1 : grid.chain().width();
        return std::min<std::size_t>(kPositionChunk, kMostWeights / each);
    }

    explicit LocatedStates(const Query& chunk) : chunk_(chunk) {}

    /// Does nothing if they are in this grid already.
    void locate(const Discretisation& grid) {
        if (grid_ == &grid) return;
        grid_ = &grid;
        const bool shared = chunk_.state_stride == 0;
        stencils = {grid.chain().width(), shared ? 0U : 1U, first_, weights_};
        const std::size_t states = shared ? 1 : chunk_.count;
        outside = grid.chain().locate(states, chunk_.state, first_, weights_) *
                  (shared ? chunk_.count : 1);
        for (std::size_t i = 0; i < states; ++i) {
            const Moments at = mix(grid.weights(), chunk_.step, first_[i], stencils.width,
                                   weights_ + i * stencils.width);
            by_gamma[i] = 1 / at.gamma, by_b[i] = 1 / at.b, rho[i] = at.m * by_b[i];
        }
        for (double* row : {by_gamma, by_b, rho})
            std::fill(row + states, row + chunk_.count, row[0]);
    }

    /// The grid that they are in, if any.
    const Discretisation* grid() const { return grid_; }
    const Query& chunk() const { return chunk_; }

    Stencils stencils;
    std::size_t outside = 0;  ///< the points whose state lies outside the range covered
    double by_gamma[kPositionChunk], by_b[kPositionChunk], rho[kPositionChunk];

  private:
    Query chunk_;
    const Discretisation* grid_ = nullptr;
    int first_[kPositionChunk];
    double weights_[kMostWeights];
};

}  // namespace quadhedge::detail
