// One step of the prices of many assets. Every array of points is [asset][lane].
#pragma once

#include "kernels/dispatch.hpp"

namespace quadhedge::detail {

struct BasketKernels {
    /// out [tile][asset][lane] = `mean` + `factor` × normals, for a lower triangular factor and
    /// `normals` [asset][path]. `paths` is a multiple of 32.
    void (*colour)(int assets, std::size_t paths, const double* mean, const double* factor,
                   const double* normals, double* out);
    /// Moves the log prices `x` and the prices `s` by the log-`returns`, into `next_x` and
    /// `next_s`. `xi` receives the growth times `carry` [asset], less 1.
    void (*grow)(int assets, const double* returns, const double* carry, const double* x,
                 const double* s, double* next_x, double* next_s, double* xi);
    /// In `tiles` [kLanes][column][lane], swaps the tile and the lane.
    void (*transpose)(int columns, double* tiles);
    /// out [lane] = Σ a b, over `count` rows of each.
    void (*dot)(int count, const double* a, const double* b, double* out);
    /// The same where `a` has one number for each row.
    void (*combine)(int count, const double* a, const double* b, double* out);
    /// Adds `factor` [lane] times each of the `count` rows of `from` to those of `to`.
    void (*add_times)(int count, const double* factor, const double* from, double* to);
};

QUADHEDGE_DECLARE_KERNELS(BasketKernels, basket_kernels)

}  // namespace quadhedge::detail
