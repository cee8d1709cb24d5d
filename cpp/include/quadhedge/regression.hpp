// The settings of the method for many assets.
#pragma once

#include <cstdint>
#include <optional>

namespace quadhedge {

/// Values and positions fitted on simulated paths, for random walks and regimes. The default above
/// three assets.
struct Regression {
    std::uint64_t seed = 0;
    /// Drawn for each date and regime, and again for the RMSE. Empty, it chooses itself.
    std::optional<int> paths = {};
};

}  // namespace quadhedge
