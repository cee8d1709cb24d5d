#include "kernels/normals.hpp"

#include "kernels/simd.hpp"

namespace quadhedge::detail::QUADHEDGE_ISA {
namespace {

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

/// The top 52 bits of (high, low) as a number strictly between 0 and 1.
XSIMD_INLINE Vec uniform(Words high, Words low) {
    const Words bits = ((high << 32) | (low & Words(0xFFFFFFFF))) >> 12;
    return xsimd::bitwise_cast<double>(bits | Words(0x3FF0000000000000)) - (1 - 0x1p-53);
}

void draw(std::uint64_t seed, std::uint64_t first_path, std::size_t count, std::uint32_t move,
          std::uint32_t slot, double* out) {
    const std::uint64_t lane_numbers[kLanes] = {0, 1, 2, 3, 4, 5, 6, 7};
    for (std::size_t group = 0; group < count; group += kPathGroup) {
        for (int lane = 0; lane < kLanes; lane += kWidth) {
            Words c0 = Words(first_path + group) + Words::load_unaligned(lane_numbers + lane);
            Words c1 = c0 >> 32, c2(move), c3(slot);
            std::uint64_t k0 = seed, k1 = seed >> 32;
            for (int round = 0; round < kPhiloxRounds; ++round) {
                const Words p0 = multiply_low_halves(c0, Words(kPhiloxMultiplier[0]));
                const Words p1 = multiply_low_halves(c2, Words(kPhiloxMultiplier[1]));
                c0 = (p1 >> 32) ^ c1 ^ Words(k0);
                c2 = (p0 >> 32) ^ c3 ^ Words(k1);
                c1 = p1;
                c3 = p0;
                k0 += kPhiloxKeyStep[0];
                k1 += kPhiloxKeyStep[1];
            }
            store(out + group + lane, uniform(c0, c1));
            store(out + group + kLanes + lane, uniform(c2, c3));
        }
    }
    // A second pass keeps each loop short enough for the processor to overlap its turns.
    for (std::size_t group = 0; group < count; group += kPathGroup) {
        for (int lane = 0; lane < kLanes; lane += kWidth) {
            double* first = out + group + lane;
            const Vec radius = xsimd::sqrt(-2.0 * xsimd::log(load(first)));
            const auto turn = xsimd::sincos(6.283185307179586 * load(first + kLanes));
            store(first, radius * turn.second);
            store(first + kLanes, radius * turn.first);
        }
    }
}

}  // namespace

const NormalKernels normal_kernels{draw};

}  // namespace quadhedge::detail::QUADHEDGE_ISA
