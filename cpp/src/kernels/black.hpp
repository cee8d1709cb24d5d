// Black's formula, its Greeks and its inverse, on arrays. A NaN gives a NaN.
//
// A sign is 1 for a call and −1 for a put. A deviation is the volatility times the root of the
// time.
#pragma once

#include "kernels/dispatch.hpp"

namespace quadhedge::detail {

/// A number per option, or with a stride of 0 one number for all.
struct PerOption {
    const double* values;
    std::size_t stride;
};

/// European options on a spot price with a dividend yield.
struct Europeans {
    PerOption sign, spot, strike, years, rate, dividend;
};

struct BlackKernels {
    /// Not discounted. Their time value keeps its relative precision far out of the money.
    void (*prices)(std::size_t count, const double* sign, const double* forward,
                   const double* strike, const double* deviation, double* out);
    void (*european_prices)(std::size_t count, const Europeans& options, PerOption volatility,
                            double* out);
    /// Five rows, `row_size` apart: the price, delta, gamma, and the slopes in the volatility and
    /// in the years that pass.
    void (*european_greeks)(std::size_t count, const Europeans& options, PerOption volatility,
                            double* out, std::size_t row_size);
    /// NaN unless the price is strictly between its limits at no volatility and an infinite one.
    void (*european_volatilities)(std::size_t count, const Europeans& options, PerOption price,
                                  double* out);
};

QUADHEDGE_DECLARE_KERNELS(BlackKernels, black_kernels)

}  // namespace quadhedge::detail
