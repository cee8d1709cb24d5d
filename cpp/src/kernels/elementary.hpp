// Elementary functions on arrays. An output may be its own input.
#pragma once

#include "kernels/dispatch.hpp"

namespace quadhedge::detail {

struct ElementaryKernels {
    void (*exp)(std::size_t count, const double* in, double* out);
    void (*log)(std::size_t count, const double* in, double* out);
    void (*sincos)(std::size_t count, const double* in, double* sine, double* cosine);
};

QUADHEDGE_DECLARE_KERNELS(ElementaryKernels, elementary_kernels)

}  // namespace quadhedge::detail
