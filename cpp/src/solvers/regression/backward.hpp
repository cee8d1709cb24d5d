// The recursion for the value and the position, from maturity back to date 0.
#pragma once

#include "solvers/regression/clouds.hpp"

namespace quadhedge::detail::regression {

/// [date][regime], for the dates before maturity.
using Surfaces = std::vector<std::vector<Surface>>;

Surfaces fit_backwards(const MarketPaths& paths, const Clouds& clouds, const Claim& claim);

/// The payoff at rows of `s`, the prices over those of date 0. A user's function is called on this
/// thread only.
std::vector<double> payoffs(const Market& market, const Claim& claim, std::vector<double> s);

}  // namespace quadhedge::detail::regression
