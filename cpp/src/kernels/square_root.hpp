// One move's T and D under Heston's model. chains/heston_rows.hpp explains the sums.
#pragma once

#include "kernels/recursion.hpp"

namespace quadhedge::detail {

/// The moments, from the 0th on, that describe a narrow law of the next variance.
inline constexpr int kVarianceMoments = 9;

/// Each entry holds a quantity at z and at z + 1. The first five are those of Tilted.
struct TiltedLanes {
    Entry a, b, scale, inflow, kept;
    /// From a variance v, the weight exp(z X) multiplies the chance of the count n and the next
    /// variance x by exp(offset + by_start v + by_end x) by_count^n.
    Entry offset, by_start, by_end, by_count;
};

/// Weights for the terms [begin, end) of a sequence. They start at `at` in one array.
struct WeightRun {
    int begin, end, at;
};

struct VarianceRow {
    double variance, mean;       ///< at the start, and expected at the end
    double unit;                 ///< of a narrow row's moments
    int columns, centre;         ///< `centre` is the column nearest to the mean
    int first_point, end_point;  ///< equal for a narrow row
    /// Its runs: one over the counts for each point, and then one for each column, over the points
    /// or the moments.
    int runs;
};

struct VarianceRows {
    const VarianceRow* rows;
    const WeightRun* runs;
    const double* weights;
    const double* points;
    int point_count, counts;
};

struct SquareRootKernels {
    /// The first `alive` rows. `scratch` holds `counts` + 2 `point_count` entries.
    void (*transform)(const TiltedLanes& law, const VarianceRows& table, int alive, Entry* scratch,
                      Entry* out);
};

QUADHEDGE_DECLARE_KERNELS(SquareRootKernels, square_root_kernels)

}  // namespace quadhedge::detail
