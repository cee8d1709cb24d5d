// The covariance of several claims' hedging errors, each from its own optimal capital. The error is
// linear in the claim, so this gives that of any sum of them.
#pragma once

#include <string>

#include "numerics/matrix.hpp"

namespace quadhedge::detail {

struct ErrorCovariance {
    Matrix matrix;  ///< discounted to date 0
    /// By claim: about the numerical error of its variance.
    std::vector<double> noise;
    std::string warning;    ///< why it may miss its tolerance, if so
    std::size_t paths = 0;  ///< if it was simulated
};

}  // namespace quadhedge::detail
