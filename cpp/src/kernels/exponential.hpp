// exp where it can neither overflow nor underflow. For the kernels' source files only.
#pragma once

#include "kernels/bundle.hpp"

namespace quadhedge::detail::QUADHEDGE_ISA {

/// Within this, exp(x) is a normal number.
inline constexpr double kLargestExponent = 708;

/// Below this square of x, bounded_exp(x) is small_exp(x) to the last bit.
inline constexpr double kSmallSquare = 0.12;

/// For |r| at most ln(2) / 2. Good to an ulp.
template <int Count>
XSIMD_INLINE Vecs<Count> small_exp(const Vecs<Count>& r) {
    // (exp(r) − 1 − r) / r², interpolated at Chebyshev's nodes.
    constexpr double kRest[] = {2.510038549551032e-08,  2.7620088445409746e-07,
                                2.7557268459997064e-06, 2.4801521295954376e-05,
                                0.00019841269863053618, 0.0013888888917213717,
                                0.008333333333330062,   0.04166666666662413,
                                0.16666666666666669,    0.5000000000000001};
    return fma(fma(polynomial(r, kRest), r, 1.0), r, 1.0);
}

/// 2^k exp(r), which needs no division.
template <int Count>
XSIMD_INLINE Vecs<Count> bounded_exp(const Vecs<Count>& x) {
    constexpr double kRounder = 0x1.8p52 + 1023;  // leaves k + 1023 in the last bits
    const Vecs<Count> shifted = fma(x, 1.4426950408889634, kRounder), k = shifted - kRounder;
    const Vecs<Count> r = fma(k, -0x1.a39ef35793c76p-33, fma(k, -0x1.62e42feep-1, x));
    const Vecs<Count> power = (shifted.template as<std::uint64_t>() << 52).template as<double>();
    return small_exp(r) * power;
}

XSIMD_INLINE Vec bounded_exp(Vec x) {
    Vecs<1> one;
    one.parts[0] = x;
    return bounded_exp(one).parts[0];
}

template <int Count>
XSIMD_INLINE Vec sum_of_squares(const Vecs<Count>& x) {
    Vec squares = x.parts[0] * x.parts[0];
    for (int i = 1; i < Count; ++i) squares = xsimd::fma(x.parts[i], x.parts[i], squares);
    return squares;
}

/// Whether each is a number whose square is below `most`. It may also say no if several come near.
template <int Count>
XSIMD_INLINE bool all_within(const Vecs<Count>& x, double most) {
    return xsimd::all(sum_of_squares(x) < Vec(most));
}

/// The exponential of log-returns, which are mostly small. It stops short of overflow.
template <int Count>
XSIMD_INLINE Vecs<Count> growth_of(const Vecs<Count>& x) {
    if (all_within(x, kSmallSquare)) return small_exp(x);
    return bounded_exp(min(max(x, -kLargestExponent), kLargestExponent));
}

/// In place, for a multiple of kLanes numbers.
XSIMD_INLINE void bounded_exp(int count, double* x) {
    int i = 0;
    for (; i + Vecs<4>::kSize <= count; i += Vecs<4>::kSize)
        bounded_exp(Vecs<4>::load(x + i)).store(x + i);
    for (; i < count; i += kLanes) bounded_exp(LaneVecs::load(x + i)).store(x + i);
}

}  // namespace quadhedge::detail::QUADHEDGE_ISA
