// The scales at which an Asian or a lookback is solved under cash dividends, and their error.
#pragma once

#include "solvers/events/solved_curves.hpp"

namespace quadhedge::detail {

struct AtScales {
    std::shared_ptr<const Contract> contract;
    std::shared_ptr<const SolvedCurves> curves;
    /// Of its price, or a tenth of that of its stake. The grid's own comes on top.
    double error;
};

/// For a contract that rescales() and has an ex-date in its life.
AtScales solve_at_scales(const std::shared_ptr<const ChainLevels>& chains,
                         const std::shared_ptr<const Contract>& contract, const Life& life);

}  // namespace quadhedge::detail
