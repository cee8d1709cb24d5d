// Real Fourier transforms between samples and a series in blocks of kLanes terms.
//
// Two successive samples make one complex number. With the term j = kLanes b + lane, their
// transform is one along the blocks, which the lanes take side by side, and one across the lanes.
#pragma once

#include "kernels/dispatch.hpp"

namespace quadhedge::detail {

/// The factors for N = 2 kLanes `blocks` samples, with w = exp(2πi / N). `blocks` is a multiple of
/// kLanes, and has no prime factor above 5.
struct FourierFactors {
    int blocks;
    const Lanes* halves;  ///< w^j, by term
    const Lanes* across;  ///< w^(2 b lane), by block b
    const double* roots;  ///< exp(2πi b / blocks), as pairs
};

/// The `count` blocks of a series lie `stride` apart. `weights`, unless null, multiply its terms.
/// `scratch` holds 2 factors.blocks + 2 blocks.
struct FourierKernels {
    /// samples[m] = c[0] + 2 Re Σ c[j] w^(j m)
    void (*sum)(const FourierFactors& factors, const Lanes* series, std::size_t stride, int count,
                const double* weights, double* samples, Lanes* scratch);
    /// c[j] = scale Σ samples[m] w^(−j m)
    void (*project)(const FourierFactors& factors, const double* samples, double scale,
                    const double* weights, Lanes* series, std::size_t stride, int count,
                    Lanes* scratch);
};

QUADHEDGE_DECLARE_KERNELS(FourierKernels, fourier_kernels)

}  // namespace quadhedge::detail
