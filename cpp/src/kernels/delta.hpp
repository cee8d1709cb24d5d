// The Black-Scholes delta of calls and digital calls, on arrays.
#pragma once

#include "kernels/dispatch.hpp"

namespace quadhedge::detail {

struct DeltaKernels {
    /// Adds kink × N(d1) + spike × n(d1) / sqrt(variance) to `slopes`. With `spike` the number of
    /// digital calls over the strike, this is the expected payoff's slope in the forward price.
    void (*add_knot)(std::size_t count, const double* log_forward, const double* variance,
                     double log_strike, double kink, double spike, double* slopes);
};

QUADHEDGE_DECLARE_KERNELS(DeltaKernels, delta_kernels)

}  // namespace quadhedge::detail
