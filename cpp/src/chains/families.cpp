#include "chains/families.hpp"

namespace quadhedge::detail {

std::unique_ptr<ChainFamily> chains_of(const Problem& problem, double tolerance) {
    const Dynamics& model = *problem.dynamics;
    if (const auto* garch = model.variance_recursion())
        return garch_chains(problem, *garch, tolerance);
    return model.hides_truth() ? belief_chains(problem, *model.regimes(), tolerance)
                               : regime_chains(problem, *model.regimes());
}

}  // namespace quadhedge::detail
