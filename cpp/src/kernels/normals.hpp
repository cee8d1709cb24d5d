// Standard normal variates from Philox4x32-10 and the Box-Muller transform.
#pragma once

#include <cstdint>

#include "kernels/dispatch.hpp"

namespace quadhedge::detail {

/// Paths i and i + 8 of a group take the two variates of one transform, and one Philox counter
/// serves two groups. A radius has 40 bits, so the variates reach 7.5 deviations.
inline constexpr std::size_t kPathGroup = 2 * kLanes;

// The constants of Salmon, Moraes, Dror and Shaw (2011).
inline constexpr std::uint32_t kPhiloxMultiplier[2] = {0xD2511F53, 0xCD9E8D57};
inline constexpr std::uint32_t kPhiloxKeyStep[2] = {0x9E3779B9, 0xBB67AE85};
inline constexpr int kPhiloxRounds = 10;

/// One variate for each path: before it is scaled, a function of (seed, path, move, slot) alone.
struct Normals {
    std::uint64_t seed;
    std::uint32_t move, slot;
    double mean, deviation;
};

struct NormalKernels {
    void (*draw)(const Normals& normals, std::uint64_t first_path, std::size_t count, double* out);
};

QUADHEDGE_DECLARE_KERNELS(NormalKernels, normal_kernels)

}  // namespace quadhedge::detail
