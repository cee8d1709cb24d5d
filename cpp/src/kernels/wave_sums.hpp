// Sums of cosines and sines along one axis of a table, for four functions at once.
#pragma once

#include "kernels/modes.hpp"

namespace quadhedge::detail {

/// A grid whose cells hold kBoxFields numbers. Cell (i, j) starts at data[i × down + j × across].
struct Cells {
    double* data;
    std::ptrdiff_t down, across;
};

struct WaveSumKernels {
    /// Rows 2k and 2k + 1 of `in` weigh the cosine and the sine of wave k. `phases` holds those at
    /// the nodes from 0 on, as [node][wave][cosine, sine] with nodes `stride` apart. The sums go to
    /// the rows −`reach` to `reach` of `out`, for each of `columns` columns.
    void (*sum)(int waves, int reach, int columns, const double* phases, std::size_t stride,
                const Cells& in, const Cells& out);
    /// From the four `rows` of modes whose first two waves have the signs ++, +−, −+ and −−, to
    /// `out` [wave of the last axis][its cosine, sine][the first axis's][the second's][field].
    /// Modes from a row's entry of `lengths` on are zero.
    void (*to_real)(int waves, const ModeCell* const* rows, const int* lengths, double* out);
};

QUADHEDGE_DECLARE_KERNELS(WaveSumKernels, wave_sum_kernels)

}  // namespace quadhedge::detail
