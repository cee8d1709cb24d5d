// The values of one expiry's options in each scenario of tomorrow's price and smile.
#pragma once

#include "kernels/dispatch.hpp"

namespace quadhedge::detail {

/// Moneyness is ln(strike / forward) over `width`. There, the log of an option's deviation is its
/// own offset, plus the shape, the level, tilt × moneyness, and bend × moneyness² / 2.
struct SmileScenarios {
    /// A multiple of kLanes. The seven arrays below have so many numbers.
    std::size_t count;
    const double *spot, *forward, *log_forward, *width, *level, *tilt, *bend;
    /// At evenly spaced points from `first` to `last`, and flat beyond them.
    const double* shape;
    int points;
    double first, last;
    /// The tilt and the bend are flat beyond these.
    double left_wing, right_wing;
    double discount;
    /// By node and scenario: the weights that interpolate a function of the spot.
    const double* weights;
    int nodes;
};

struct RevaluedOption {
    double sign, strike, log_strike, offset;
    /// Null for a European. Else the premium of early exercise, as a parabola in
    /// (log deviation − middle) / reach: its three coefficients, each at every node.
    const double* premiums;
    double middle, reach;
};

struct RevaluationKernels {
    /// The option's value in each scenario, less its mean over them.
    void (*profits)(const SmileScenarios& scenarios, const RevaluedOption& option, double* out);
};

QUADHEDGE_DECLARE_KERNELS(RevaluationKernels, revaluation_kernels)

}  // namespace quadhedge::detail
