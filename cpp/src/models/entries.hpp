// Arithmetic on the entries of a transform.
#pragma once

#include "kernels/recursion.hpp"

namespace quadhedge::detail {

/// sum += factor × term. A factor of zero adds nothing, even to an infinite term.
inline void add_scaled(double factor, const Entry& term, Entry& sum) {
    for (int lane = 0; lane < kLanes && factor != 0; ++lane) {
        sum.t.re[lane] += factor * term.t.re[lane];
        sum.t.im[lane] += factor * term.t.im[lane];
        sum.d.re[lane] += factor * term.d.re[lane];
        sum.d.im[lane] += factor * term.d.im[lane];
    }
}

}  // namespace quadhedge::detail
