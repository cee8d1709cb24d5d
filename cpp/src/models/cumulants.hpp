// What a calibration asks of a model with no drift: ln E[exp(z × return)] at z = 1/2 + i ×
// frequency.
#pragma once

#include <array>

#include "models/dynamics.hpp"

namespace quadhedge::detail {

/// Frequencies, each with the years over which the return is taken.
struct Horizons {
    std::size_t count;
    const double *frequencies, *years;
};

/// Fails unless the model is a random walk of one asset.
void walk_cumulants(const Dynamics& walk, const Horizons& at, Complex* out);

/// Today's variance, kappa, theta, sigma, rho, and the jumps' intensity, mean and deviation.
using BatesParameters = std::array<double, 8>;

/// Writes [model][frequency]. A model whose price has no second moment over the longest horizon
/// gets NaN, since no hedge exists under it. What a model shares with the first is computed once.
void bates_cumulants(const std::vector<BatesParameters>& models, const Horizons& at, Complex* out);

}  // namespace quadhedge::detail
