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

GarchMove first_move(const Problem& problem, double radians) {
    const Timeline& timeline = problem.timeline;
    const auto* garch = problem.dynamics->variance_recursion();
    if (!garch || garch->innovations().discrete() || timeline.moves > 1 ||
        timeline.jump_variance(1) > 0 || timeline.cash(1) > 0)
        return {};
    return fine_moves(*garch, timeline.state, {radians}, garch->cap())[0];
}

}  // namespace quadhedge::detail
