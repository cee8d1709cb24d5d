#include "kernels/gram.hpp"

#include "kernels/simd.hpp"

namespace quadhedge::detail::QUADHEDGE_ISA {
namespace {

void add(std::size_t rows, std::size_t width, const double* block, double* gram) {
    for (std::size_t i = 0; i < width; i += kLanes) {
        for (std::size_t j = i; j < width; j += kWidth) {
            Vec sums[kLanes];
            for (int k = 0; k < kLanes; ++k) sums[k] = load(gram + (i + k) * width + j);
            for (const double* row = block; row < block + rows * width; row += width) {
                const Vec right = load(row + j);
                for (int k = 0; k < kLanes; ++k)
                    sums[k] = xsimd::fma(Vec(row[i + k]), right, sums[k]);
            }
            for (int k = 0; k < kLanes; ++k) store(gram + (i + k) * width + j, sums[k]);
        }
    }
}

}  // namespace

const GramKernels gram_kernels{add};

}  // namespace quadhedge::detail::QUADHEDGE_ISA
