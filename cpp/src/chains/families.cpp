#include "chains/families.hpp"

#include "models/heston.hpp"

namespace quadhedge::detail {

std::unique_ptr<ChainFamily> chains_of(const Problem& problem, double tolerance) {
    const Dynamics& model = *problem.dynamics;
    if (const auto* garch = model.variance_recursion())
        return garch_chains(problem, *garch, tolerance);
    if (const auto* heston = dynamic_cast<const HestonModel*>(&model))
        return heston_chains(problem, *heston, tolerance);
    return model.hides_truth() ? belief_chains(problem, *model.regimes(), tolerance)
                               : regime_chains(problem, *model.regimes());
}

}  // namespace quadhedge::detail
