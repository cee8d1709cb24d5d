// Real Fourier transforms, unnormalised, by pocketfft.
#pragma once

#include <cstddef>
#include <vector>

#include "numerics/special.hpp"

namespace quadhedge::detail {

/// The smallest even size, `least` or more, that transforms quickly.
std::size_t fft_size(std::size_t least);

/// `batch` arrays of this `shape` lie one after another, each in C order. A spectrum has the same
/// shape, but n/2 + 1 entries along the last axis. The forward transform has exp(−i…).
void forward_fft(const std::vector<std::size_t>& shape, std::size_t batch, const double* values,
                 Complex* spectrum);
void inverse_fft(const std::vector<std::size_t>& shape, std::size_t batch, const Complex* spectrum,
                 double* values);
/// In place, down the first `count` columns of a complex matrix whose `size` rows are `stride`
/// apart.
void forward_fft_of_columns(std::size_t size, std::size_t count, std::size_t stride, Complex* rows);

}  // namespace quadhedge::detail
