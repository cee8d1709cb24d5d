#include "kernels/elementary.hpp"

#include "kernels/exponential.hpp"

namespace quadhedge::detail::QUADHEDGE_ISA {
namespace {

void exp(std::size_t count, const double* in, double* out) {
    using Several = Vecs<4>;
    std::size_t i = 0;
    for (; i + Several::kSize <= count; i += Several::kSize) {
        const Several x = Several::load(in + i);
        if (!all_within(x, kLargestExponent * kLargestExponent)) break;
        bounded_exp(x).store(out + i);
    }
    for (; i < count; i += kWidth) {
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
