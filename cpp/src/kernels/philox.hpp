// Philox4x32-10 for a vector of paths. For the kernels' source files only.
#pragma once

#include "kernels/normals.hpp"
#include "kernels/simd.hpp"

namespace quadhedge::detail::QUADHEDGE_ISA {

// Each 32-bit word of Philox sits in the low half of a 64-bit lane; the high half is ignored.
using Words = xsimd::batch<std::uint64_t>;

XSIMD_INLINE Words multiply_low_halves(Words a, Words b) {
#if defined(__AVX512F__)
    return _mm512_mul_epu32(a, b);
#elif defined(__AVX2__)
    return _mm256_mul_epu32(a, b);
#elif defined(__SSE2__) && !defined(__AVX__)
    return _mm_mul_epu32(a, b);
#else
    return (a & Words(0xFFFFFFFF)) * b;
#endif
}

struct Block {
    Words c0, c1, c2, c3;
};

struct RoundKeys {
    XSIMD_INLINE explicit RoundKeys(std::uint64_t seed) {
        for (std::uint64_t round = 0; round < kPhiloxRounds; ++round) {
            first[round] = Words(seed + round * kPhiloxKeyStep[0]);
            second[round] = Words((seed >> 32) + round * kPhiloxKeyStep[1]);
        }
    }

    Words first[kPhiloxRounds], second[kPhiloxRounds];
};

/// Of the counters (path, move, slot): block i is for the kWidth paths from paths[i] on. The rounds
/// of several blocks overlap.
template <int Count>
XSIMD_INLINE void philox(const RoundKeys& keys, const std::uint64_t* paths, std::uint32_t move,
                         std::uint32_t slot, Block* blocks) {
    const std::uint64_t lane_numbers[kLanes] = {0, 1, 2, 3, 4, 5, 6, 7};
    for (int i = 0; i < Count; ++i) {
        const Words path = Words(paths[i]) + Words::load_unaligned(lane_numbers);
        blocks[i] = {path, path >> 32, Words(move), Words(slot)};
    }
    for (int round = 0; round < kPhiloxRounds; ++round) {
        for (int i = 0; i < Count; ++i) {
            const auto [c0, c1, c2, c3] = blocks[i];
            const Words p0 = multiply_low_halves(c0, Words(kPhiloxMultiplier[0]));
            const Words p1 = multiply_low_halves(c2, Words(kPhiloxMultiplier[1]));
            blocks[i] = {(p1 >> 32) ^ (c1 ^ keys.first[round]), p1,
                         (p0 >> 32) ^ (c3 ^ keys.second[round]), p0};
        }
    }
}

XSIMD_INLINE Block philox(std::uint64_t seed, std::uint64_t path, std::uint32_t move,
                          std::uint32_t slot) {
    Block block;
    philox<1>(RoundKeys(seed), &path, move, slot, &block);
    return block;
}

}  // namespace quadhedge::detail::QUADHEDGE_ISA
