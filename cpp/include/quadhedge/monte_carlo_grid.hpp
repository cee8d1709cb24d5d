#pragma once

#include <cstdint>

namespace quadhedge {

/// The paper's scheme: Monte Carlo at every grid point, with linear interpolation.
struct MonteCarloGrid {
    std::uint64_t seed = 0;
};

}  // namespace quadhedge
