// Sums of products of complex series, from which hedging errors and their covariance are built.
#pragma once

#include "kernels/series.hpp"

namespace quadhedge::detail {

/// Complex numbers with their real and imaginary parts in two runs.
struct Split {
    const double *re, *im;
};

/// A longer series is squared sooner on a grid.
inline constexpr std::size_t kShortBlocks = 5;

struct BilinearKernels {
    /// out[j] += (factor_re + i factor_im) x[j] y[j], for j below `count`.
    void (*add_products)(std::size_t count, double factor_re, double factor_im, Split x, Split y,
                         double* out_re, double* out_im);
    /// Writes the real and the imaginary part of Σ x[j] y[j].
    void (*dot)(std::size_t count, Split x, Split y, double* out);
    /// Writes the first `kept` blocks of `factor` times the square of the slope's series to `out`,
    /// which may overlap it. It multiplies term by term, so it is for at most kShortBlocks.
    void (*square)(std::size_t blocks, const Terms* terms, double factor, std::size_t kept,
                   Lanes* out);
};

QUADHEDGE_DECLARE_KERNELS(BilinearKernels, bilinear_kernels)

}  // namespace quadhedge::detail
