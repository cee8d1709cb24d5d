// Paths of the costless hedge, with all that is needed to follow any band along them.
#pragma once

#include "solvers/costs/band_form.hpp"

namespace quadhedge::detail {

/// One path on one date. Amounts are discounted money, in the paths' `unit`.
struct Visit {
    float terms[kFormTerms];
    float reserve[kReserveTerms];
    float variance;  ///< of the next step's return
    float gain;      ///< that return, with the dividends
    double growth;   ///< of the money in the shares over that step
    double target;   ///< the costless position
};

struct TuningPaths {
    TuningPaths(const Solution& costless, const Survey& survey, double cost, double aversion);

    /// Its dates, in order.
    const Visit* path(std::size_t index) const { return &visits[index * steps]; }

    std::size_t steps, count;
    double unit;  ///< about the largest amount, so that floats hold a position of any size
    std::vector<Visit> visits;
    std::vector<double> errors;  ///< of the costless hedge, less their mean
};

}  // namespace quadhedge::detail
