// The numerical methods and their settings.
#pragma once

#include <optional>
#include <variant>

#include "quadhedge/monte_carlo_grid.hpp"
#include "quadhedge/regression.hpp"

namespace quadhedge {

/// The recursions as products of transforms. The default for up to three assets.
struct Convolution {
    /// For a call or a put, the price's error as a share of the spot. The default suits the model.
    std::optional<double> tolerance;
};

/// Empty for the default.
using Method = std::variant<std::monostate, Convolution, MonteCarloGrid, Regression>;

}  // namespace quadhedge
