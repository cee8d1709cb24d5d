// Several vectors that take each operation together. For the kernels' source files only.
//
// A long chain of arithmetic on one vector waits for each result, since the processor does not look
// far enough ahead to find the next vector's. Written on a bundle, the chains run side by side.
#pragma once

#include "kernels/simd.hpp"

// Marks a kernel whose lambdas must be inlined, however long they are.
#ifdef __GNUC__
#define QUADHEDGE_FLAT __attribute__((flatten))
#else
#define QUADHEDGE_FLAT
#endif

namespace quadhedge::detail::QUADHEDGE_ISA {

template <class Part, int Count>
struct Bundle {
    using Number = typename Part::value_type;
    static constexpr int kSize = Count * kWidth;

    Bundle() = default;
    XSIMD_INLINE Bundle(Number all) {
        for (Part& part : parts) part = Part(all);
    }
    /// Its parts are `stride` numbers apart.
    static XSIMD_INLINE Bundle load(const Number* from, std::size_t stride = kWidth) {
        Bundle out;
        for (int i = 0; i < Count; ++i) out.parts[i] = Part::load_unaligned(from + i * stride);
        return out;
    }
    XSIMD_INLINE void store(Number* to, std::size_t stride = kWidth) const {
        for (int i = 0; i < Count; ++i) parts[i].store_unaligned(to + i * stride);
    }
    /// The first `count` numbers, with the last repeated to fill the bundle.
    static XSIMD_INLINE Bundle load_some(const Number* from, std::size_t count) {
        if (count >= kSize) return load(from);
        Number padded[kSize];
        for (std::size_t i = 0; i < kSize; ++i) padded[i] = from[i < count ? i : count - 1];
        return load(padded);
    }
    XSIMD_INLINE void store_some(Number* to, std::size_t count) const {
        if (count >= kSize) return store(to);
        Number padded[kSize];
        store(padded);
        for (std::size_t i = 0; i < count; ++i) to[i] = padded[i];
    }

// Defines a function of bundles from its `result` for the parts number i.
#define QUADHEDGE_BY_PARTS(signature, result)                    \
    friend XSIMD_INLINE Bundle signature {                       \
        Bundle out;                                              \
        for (int i = 0; i < Count; ++i) out.parts[i] = (result); \
        return out;                                              \
    }
    using In = const Bundle&;
    QUADHEDGE_BY_PARTS(operator+(In a, In b), a.parts[i] + b.parts[i])
    QUADHEDGE_BY_PARTS(operator-(In a, In b), a.parts[i] - b.parts[i])
    QUADHEDGE_BY_PARTS(operator*(In a, In b), a.parts[i] * b.parts[i])
    QUADHEDGE_BY_PARTS(operator/(In a, In b), a.parts[i] / b.parts[i])
    QUADHEDGE_BY_PARTS(operator|(In a, In b), a.parts[i] | b.parts[i])
    QUADHEDGE_BY_PARTS(operator<<(In a, int bits), a.parts[i] << bits)
    QUADHEDGE_BY_PARTS(operator>>(In a, int bits), a.parts[i] >> bits)
    QUADHEDGE_BY_PARTS(fma(In a, In b, In c), xsimd::fma(a.parts[i], b.parts[i], c.parts[i]))
    QUADHEDGE_BY_PARTS(sqrt(In a), xsimd::sqrt(a.parts[i]))
    QUADHEDGE_BY_PARTS(abs(In a), xsimd::abs(a.parts[i]))
    QUADHEDGE_BY_PARTS(min(In a, In b), xsimd::min(a.parts[i], b.parts[i]))
    QUADHEDGE_BY_PARTS(max(In a, In b), xsimd::max(a.parts[i], b.parts[i]))
#undef QUADHEDGE_BY_PARTS

    /// The same bits, as numbers of another type.
    template <class Other>
    XSIMD_INLINE Bundle<xsimd::batch<Other>, Count> as() const {
        Bundle<xsimd::batch<Other>, Count> out;
        for (int i = 0; i < Count; ++i) out.parts[i] = xsimd::bitwise_cast<Other>(parts[i]);
        return out;
    }

    Part parts[Count];
};

template <int Count>
using Vecs = Bundle<Vec, Count>;

/// A number for each of the kLanes lanes.
using LaneVecs = Vecs<kLanes / kWidth>;

XSIMD_INLINE LaneVecs row(const double* rows, int i) { return LaneVecs::load(rows + i * kLanes); }

/// Calls `visit(first, size)` for each bundle of `count` numbers. Only the last may be short, so
/// the compiler drops the tests of load_some() and store_some() from the others.
template <class Several, class Visit>
XSIMD_INLINE void for_bundles(std::size_t count, Visit visit) {
    const std::size_t whole = count / Several::kSize * Several::kSize;
    for (std::size_t i = 0; i < whole; i += Several::kSize) visit(i, Several::kSize);
    if (whole < count) visit(whole, count - whole);
}

/// With its coefficients from the highest power down.
template <int Count, int Terms>
XSIMD_INLINE Vecs<Count> polynomial(const Vecs<Count>& x, const double (&coefficients)[Terms]) {
    Vecs<Count> sum(coefficients[0]);
    for (int i = 1; i < Terms; ++i) sum = fma(sum, x, coefficients[i]);
    return sum;
}

}  // namespace quadhedge::detail::QUADHEDGE_ISA
