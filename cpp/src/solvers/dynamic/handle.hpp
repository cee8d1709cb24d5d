// The way between the public DynamicHedge and the private objects behind it.
#pragma once

#include "quadhedge/dynamic_hedge.hpp"
#include "solvers/dynamic/solution.hpp"

namespace quadhedge::detail {

struct DynamicAccess {
    static const DynamicSolution& open(const DynamicHedge& hedge) { return *hedge.solution_; }
    static const std::vector<Hedge>& hedges(const DynamicHedge& hedge) { return hedge.hedges_; }
    static DynamicHedge make(std::shared_ptr<const DynamicSolution> solution,
                             std::vector<Hedge> hedges) {
        DynamicHedge hedge;
        hedge.solution_ = std::move(solution);
        hedge.hedges_ = std::move(hedges);
        return hedge;
    }
};

}  // namespace quadhedge::detail
