// Uniform B-splines of an even order, which is the degree plus one. All that a kernel may use of
// this file is computed at compile time or inlined.
#pragma once

#include "kernels/dispatch.hpp"

namespace quadhedge::detail {

/// At a share t of a cell, the spline of the node `tap + 1 − Order / 2` places from the cell's left
/// end is the polynomial in t whose coefficients, by falling powers, are `powers[·][tap]`.
template <int Order>
struct BSplinePieces {
    /// By de Boor's recurrence, on the polynomials.
    constexpr BSplinePieces() {
        powers[Order - 1][0] = 1;
        for (int degree = 1; degree < Order; ++degree) {
            for (int tap = degree; tap >= 0; --tap) {
                for (int p = 0; p < Order; ++p) {
                    const double left = tap > 0 ? powers[p][tap - 1] : 0;
                    double sum = (degree - tap) * left + (tap + 1) * powers[p][tap];
                    if (p + 1 < Order)
                        sum += (tap > 0 ? powers[p + 1][tap - 1] : 0) - powers[p + 1][tap];
                    powers[p][tap] = sum / degree;
                }
            }
        }
    }

    constexpr double weight(int tap, double t) const {
        double sum = 0;
        for (int p = 0; p < Order; ++p) sum = sum * t + powers[p][tap];
        return sum;
    }

    /// Σ (the spline at node j) cos(j θ), given cos θ. A Fourier series divided by it gives the
    /// coefficients of the spline through the series' values at the nodes.
    constexpr double symbol(double cosine) const {
        double sum = weight(Order / 2 - 1, 0), previous = 1, current = cosine;
        for (int tap = Order / 2; tap < Order; ++tap) {
            sum += 2 * weight(tap, 0) * current;
            const double next = 2 * cosine * current - previous;
            previous = current, current = next;
        }
        return sum;
    }

    double powers[Order][(Order + kLanes - 1) / kLanes * kLanes] = {};  ///< padded with zeros
};

template <int Order>
inline constexpr BSplinePieces<Order> kBSpline{};

/// Rises from 0 at t = 0 to 1 at t = 1, with four derivatives that vanish at both.
template <class Number>
static inline Number smooth_step(Number t) {
    const Number squared = t * t;
    return squared * squared * t * (126.0 + t * (-420.0 + t * (540.0 + t * (-315.0 + t * 70.0))));
}

}  // namespace quadhedge::detail
