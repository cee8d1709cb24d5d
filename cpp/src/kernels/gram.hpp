// The sums of products behind a least-squares fit.
#pragma once

#include "kernels/dispatch.hpp"

namespace quadhedge::detail {

struct GramKernels {
    /// Adds blockᵀ block to the upper triangle of `gram`; what lies below it is undefined. `block`
    /// is [row][width] and `gram` [width][width], and `width` is a multiple of kLanes.
    void (*add)(std::size_t rows, std::size_t width, const double* block, double* gram);
};

QUADHEDGE_DECLARE_KERNELS(GramKernels, gram_kernels)

}  // namespace quadhedge::detail
