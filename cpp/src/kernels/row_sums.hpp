// The sums of products of least squares, for rows that come kLanes at a time, as [column][lane].
#pragma once

#include "kernels/dispatch.hpp"

namespace quadhedge::detail {

/// What the width of a block of rows is a multiple of.
inline constexpr int kGramColumns = 12;

struct RowSumKernels {
    /// Adds the products of the first `columns` columns of `block` [tile][width][lane] to `sums`
    /// [width][width]. Only the upper triangle is sure to get them.
    void (*gram)(int tiles, int columns, int width, const double* block, double* sums);
    /// For each lane, adds its four `weights` times each of its `count` `columns` to the
    /// [column][weight] that start at that lane's offset from `sums`.
    void (*scatter)(const double* weights, int count, const double* columns, const int* offsets,
                    double* sums);
};

QUADHEDGE_DECLARE_KERNELS(RowSumKernels, row_sum_kernels)

}  // namespace quadhedge::detail
