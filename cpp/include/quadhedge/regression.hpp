#pragma once

#include <cstdint>

namespace quadhedge {

/// Values fitted on simulated paths. The default above three assets.
struct Regression {
    std::uint64_t seed = 0;
};

}  // namespace quadhedge
