// The normal law's tail, as its density times Mills' ratio. For the kernels' source files only.
#pragma once

#include "kernels/exponential.hpp"

namespace quadhedge::detail::QUADHEDGE_ISA {

inline constexpr double kRootTwoPi = 2.5066282746310002;

/// Mills' ratio N(−x) / n(x) is the first polynomial over the second, to a relative 1e-17, for any
/// x from kLeastMills on. They are a least-squares fit, with the highest power first.
inline constexpr double kLeastMills = -0.75;
inline constexpr double kMillsAbove[] = {1.0,
                                         36.83987738207802,
                                         661.3826408798141,
                                         7583.308039312383,
                                         61414.631852224564,
                                         367849.34853553574,
                                         1660792.6910398053,
                                         5654643.117205699,
                                         14262569.215902349,
                                         25507558.41091084,
                                         29375477.009147268,
                                         16782746.18763329};
inline constexpr double kMillsBelow[] = {1.0,
                                         36.839877382078,
                                         662.3826408798252,
                                         7620.147916692139,
                                         62074.01449336105,
                                         375358.9768028247,
                                         1720894.5583847074,
                                         6007694.223701632,
                                         15807073.059296878,
                                         30499598.887839936,
                                         40882530.10241748,
                                         34122467.629492134,
                                         13390694.070985751};

/// Beyond so many deviations the normal density is zero in double precision.
inline constexpr double kNormalReach = 40;

template <int Terms>
XSIMD_INLINE Vec horner(Vec x, const double (&coefficients)[Terms]) {
    Vec sum(coefficients[0]);
    for (int i = 1; i < Terms; ++i) sum = xsimd::fma(sum, x, Vec(coefficients[i]));
    return sum;
}

XSIMD_INLINE Vec mills_ratio(Vec x) { return horner(x, kMillsAbove) / horner(x, kMillsBelow); }

/// Half the work, for x ≥ 0 and to a relative 1e-9.
XSIMD_INLINE Vec short_mills_ratio(Vec x) {
    constexpr double kAbove[] = {0.9999999989140504, 11.743052246877502, 66.32933549341259,
                                 217.382596440123,   412.8339439387956,  375.9618722847956};
    constexpr double kBelow[] = {1.0,
                                 11.743051486935386,
                                 67.32942225931842,
                                 229.12188027880393,
                                 477.2471860076919,
                                 568.7385671979279,
                                 299.97417361403967};
    return horner(x, kAbove) / horner(x, kBelow);
}

XSIMD_INLINE Vec normal_density(Vec x) {
    const Vec exponent = -0.5 * x * x, least(-kLargestExponent);
    return xsimd::select(exponent < least, Vec(0.0),
                         bounded_exp(xsimd::max(exponent, least)) * (1 / kRootTwoPi));
}

/// N(x), given n(x).
XSIMD_INLINE Vec normal_below(Vec x, Vec density) {
    const Vec tail = density * mills_ratio(xsimd::min(xsimd::abs(x), Vec(kNormalReach)));
    return xsimd::select(x > 0.0, 1.0 - tail, tail);
}

}  // namespace quadhedge::detail::QUADHEDGE_ISA
