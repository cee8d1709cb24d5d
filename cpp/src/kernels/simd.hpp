// The vector type of the instruction set being built. For the kernels' source files only.
#pragma once

#include <utility>
#include <xsimd/xsimd.hpp>

#include "kernels/dispatch.hpp"

namespace quadhedge::detail::QUADHEDGE_ISA {

using Vec = xsimd::batch<double>;
inline constexpr int kWidth = static_cast<int>(Vec::size);
static_assert(kLanes % kWidth == 0);

XSIMD_INLINE Vec load(const double* from) { return Vec::load_unaligned(from); }
XSIMD_INLINE void store(double* to, Vec v) { v.store_unaligned(to); }

/// The first `count` numbers, with the last repeated to fill the vector.
XSIMD_INLINE Vec load_some(const double* from, std::size_t count) {
    if (count >= kWidth) return load(from);
    if (count == 1) return Vec(*from);  // a vector load would wait for the stores below
    double padded[kWidth];
    for (std::size_t i = 0; i < kWidth; ++i) padded[i] = from[i < count ? i : count - 1];
    return load(padded);
}

/// table[indices[lane]]. Plain loads are quicker than a gathering instruction on most processors.
template <std::size_t... Lane>
XSIMD_INLINE Vec pick(const double* table, const int* indices, std::index_sequence<Lane...>) {
    return Vec(table[indices[Lane]]...);
}

XSIMD_INLINE Vec pick(const double* table, const int* indices) {
    return pick(table, indices, std::make_index_sequence<kWidth>());
}

XSIMD_INLINE void store_some(double* to, Vec v, std::size_t count) {
    if (count >= kWidth) return store(to, v);
    double padded[kWidth];
    store(padded, v);
    for (std::size_t i = 0; i < count; ++i) to[i] = padded[i];
}

}  // namespace quadhedge::detail::QUADHEDGE_ISA
