// The settings of the paper's own numerical scheme.
#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

namespace quadhedge {

/// The paper's scheme: one sequence of draws serves every point of a grid, with linear
/// interpolation between points. It takes one or two assets. What is left empty chooses itself.
struct MonteCarloGrid {
    std::uint64_t seed = 0;
    std::optional<int> draws = {};
    std::optional<int> price_points = {};                     ///< along each asset's axis
    std::vector<std::pair<double, double>> price_range = {};  ///< one for all, or one per asset
    std::optional<int> variance_points = {};                  ///< read for GARCH types only
    std::optional<std::pair<double, double>> variance_range = {};  ///< likewise
};

}  // namespace quadhedge
