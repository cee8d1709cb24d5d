#include "kernels/bilinear.hpp"

#include "kernels/waves.hpp"

namespace quadhedge::detail::QUADHEDGE_ISA {
namespace {

XSIMD_INLINE Wave at(Split x, std::size_t j) { return {load(x.re + j), load(x.im + j)}; }

void add_products(std::size_t count, double factor_re, double factor_im, Split x, Split y,
                  double* out_re, double* out_im) {
    const Wave factor{factor_re, factor_im};
    std::size_t j = 0;
    for (; j + kWidth <= count; j += kWidth) {
        const Wave sum = fused(factor, at(x, j) * at(y, j), at({out_re, out_im}, j));
        store(out_re + j, sum.re);
        store(out_im + j, sum.im);
    }
    for (; j < count; ++j) {
        const double re = x.re[j] * y.re[j] - x.im[j] * y.im[j],
                     im = x.re[j] * y.im[j] + x.im[j] * y.re[j];
        out_re[j] += factor_re * re - factor_im * im;
        out_im[j] += factor_re * im + factor_im * re;
    }
}

void dot(std::size_t count, Split x, Split y, double* out) {
    Wave by_real, by_imaginary;
    std::size_t j = 0;
    for (; j + kWidth <= count; j += kWidth) {
        by_real = fused(load(x.re + j), at(y, j), by_real);
        by_imaginary = fused(load(x.im + j), at(y, j), by_imaginary);
    }
    out[0] = xsimd::reduce_add(by_real.re - by_imaginary.im);
    out[1] = xsimd::reduce_add(by_real.im + by_imaginary.re);
    for (; j < count; ++j) {
        out[0] += x.re[j] * y.re[j] - x.im[j] * y.im[j];
        out[1] += x.re[j] * y.im[j] + x.im[j] * y.re[j];
    }
}

/// Term w is the sum of x[u] x[w − u], where the pairs with u above w / 2 count twice. For the
/// lanes of one block, these are the weights of the four u that lie on both sides of that.
constexpr double kHalfWay[kLanes / 2][kLanes] = {{0.5, 0, 0, 0, 0, 0, 0, 0},
                                                 {1, 1, 0.5, 0, 0, 0, 0, 0},
                                                 {1, 1, 1, 1, 0.5, 0, 0, 0},
                                                 {1, 1, 1, 1, 1, 1, 0.5, 0}};

void square(std::size_t blocks, const Terms* terms, double factor, std::size_t kept, Lanes* out) {
    // x is twice the transform, over negative and positive frequencies, and then a block of zeros.
    constexpr std::size_t kMiddle = kShortBlocks * kLanes;
    double real[2 * kMiddle + kLanes], imaginary[2 * kMiddle + kLanes];
    double *const re = real + kMiddle, *const im = imaginary + kMiddle;
    const int count = static_cast<int>(blocks) * kLanes;
    for (int j = 0; j < count; ++j) {
        const Lanes& block = terms[j / kLanes].slope;
        re[-j] = re[j] = block.re[j % kLanes];
        im[-j] = -(im[j] = block.im[j % kLanes]);
    }
    re[0] *= 2, im[0] = 0;
    for (int j = count; j < count + kLanes; ++j) re[j] = im[j] = 0;
    for (int w = 0; w < 2 * count && w < static_cast<int>(kept) * kLanes; w += kLanes, ++out) {
        Wave by_real[kVectors], by_imaginary[kVectors];
        const auto add = [&](int u, int part, Wave other) {
            by_real[part] = fused(Vec(re[u]), other, by_real[part]);
            by_imaginary[part] = fused(Vec(im[u]), other, by_imaginary[part]);
        };
        for (int u = w / 2; u < (w + kLanes) / 2; ++u)
            for (int part = 0; part < kVectors; ++part)
                add(u, part,
                    load(kHalfWay[u - w / 2] + part * kWidth) *
                        at({re + w - u, im + w - u}, part * kWidth));
        for (int u = (w + kLanes) / 2; u < count; ++u)
            for (int part = 0; part < kVectors; ++part)
                add(u, part, at({re + w - u, im + w - u}, part * kWidth));
        for (int part = 0; part < kVectors; ++part)
            store(*out, part,
                  Vec(factor) *
                      (by_real[part] + Wave{-by_imaginary[part].im, by_imaginary[part].re}));
        // The constant term has no mirror image to add to it, and is real.
        if (w == 0) out->re[0] /= 2;
    }
}

}  // namespace

const BilinearKernels bilinear_kernels{add_products, dot, square};

}  // namespace quadhedge::detail::QUADHEDGE_ISA
