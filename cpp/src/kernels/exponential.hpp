// exp where it can neither overflow nor underflow. For the kernels' source files only.
#pragma once

#include "kernels/simd.hpp"

namespace quadhedge::detail::QUADHEDGE_ISA {

/// Within this, exp(x) is a normal number.
inline constexpr double kLargestExponent = 708;

/// 2^k exp(r), with |r| at most ln(2) / 2 and its series. Good to an ulp, and needs no division.
XSIMD_INLINE Vec bounded_exp(Vec x) {
    constexpr double kRounder = 0x1.8p52 + 1023;  // leaves k + 1023 in the last bits
    const Vec shifted = xsimd::fma(x, Vec(1.4426950408889634), Vec(kRounder));
    const Vec k = shifted - kRounder;
    const Vec r =
        xsimd::fma(k, Vec(-0x1.a39ef35793c76p-33), xsimd::fma(k, Vec(-0x1.62e42feep-1), x));
    const Vec r2 = r * r;
    double factorial = 6227020800;  // 13!
    Vec odd(1 / factorial), even(13 / factorial);
    factorial /= 13;
    for (int n = 11; n > 1; n -= 2) {
        odd = xsimd::fma(odd, r2, Vec(1 / (factorial /= n + 1)));
        even = xsimd::fma(even, r2, Vec(1 / (factorial /= n)));
    }
    const Vec power =
        xsimd::bitwise_cast<double>(xsimd::bitwise_cast<std::uint64_t>(shifted) << 52);
    return (1.0 + xsimd::fma(xsimd::fma(odd, r, even), r2, r)) * power;
}

}  // namespace quadhedge::detail::QUADHEDGE_ISA
