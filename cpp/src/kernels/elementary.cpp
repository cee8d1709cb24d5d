#include "kernels/elementary.hpp"

#include "kernels/simd.hpp"

namespace quadhedge::detail::QUADHEDGE_ISA {
namespace {

/// Within this, exp(x) is a normal number.
constexpr double kLargestExponent = 708;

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

void exp(std::size_t count, const double* in, double* out) {
    for (std::size_t i = 0; i < count; i += kWidth) {
        const Vec x = load_some(in + i, count - i);
        const auto within = xsimd::abs(x) <= Vec(kLargestExponent);
        Vec y = bounded_exp(x);
        if (!xsimd::all(within)) y = xsimd::select(within, y, xsimd::exp(x));
        store_some(out + i, y, count - i);
    }
}

void log(std::size_t count, const double* in, double* out) {
    for (std::size_t i = 0; i < count; i += kWidth)
        store_some(out + i, xsimd::log(load_some(in + i, count - i)), count - i);
}

void sincos(std::size_t count, const double* in, double* sine, double* cosine) {
    for (std::size_t i = 0; i < count; i += kWidth) {
        const auto both = xsimd::sincos(load_some(in + i, count - i));
        store_some(sine + i, both.first, count - i);
        store_some(cosine + i, both.second, count - i);
    }
}

}  // namespace

const ElementaryKernels elementary_kernels{exp, log, sincos};

}  // namespace quadhedge::detail::QUADHEDGE_ISA
