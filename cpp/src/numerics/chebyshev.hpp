// Interpolation on an interval, from Chebyshev's points of the first kind.
#pragma once

#include <cmath>

#include "numerics/special.hpp"

namespace quadhedge::detail {

template <int Count>
struct ChebyshevPoints {
    static double angle(int point) { return kPi * (point + 0.5) / Count; }

    ChebyshevPoints() {
        for (int p = 0; p < Count; ++p) {
            places[p] = (1 - std::cos(angle(p))) / 2;
            factors[p] = (p % 2 ? -1 : 1) * std::sin(angle(p));
        }
    }

    double places[Count];   ///< ascending, between 0 and 1
    double factors[Count];  ///< of the barycentric formula
};

template <int Count>
const ChebyshevPoints<Count>& chebyshev() {
    static const ChebyshevPoints<Count> points;
    return points;
}

}  // namespace quadhedge::detail
