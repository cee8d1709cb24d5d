// The jump of the log price on an earnings date. It is Gaussian, independent of the model, and
// leaves the expected price as it was.
#pragma once

#include "models/dynamics.hpp"

namespace quadhedge::detail {

/// Adds a jump of this variance to one asset's `returns` [path].
void add_jumps(const Draws& draws, double variance, double* returns);

/// Dynamics::observe, for returns of which a jump of this variance is an unknown part. Each state
/// becomes its mean over the model's own returns, weighted by how well they explain the whole.
void observe_with_jump(const Dynamics& model, double dt, double variance, std::size_t paths,
                       const double* returns, double* states);

}  // namespace quadhedge::detail
