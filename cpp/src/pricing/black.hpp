// Black's formula for one option. kernels/black.hpp has it for arrays.
#pragma once

#include "kernels/black.hpp"

namespace quadhedge::detail {

/// Not discounted. `sign` is 1 for a call and −1 for a put, and `deviation` is the volatility times
/// the root of the time.
inline double black(double sign, double forward, double strike, double deviation) {
    double price = 0;
    black_kernels().prices(1, &sign, &forward, &strike, &deviation, &price);
    return price;
}

}  // namespace quadhedge::detail
