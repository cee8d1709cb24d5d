#include "solvers/events/chain_levels.hpp"

#include <algorithm>

namespace quadhedge::detail {

ChainLevels::ChainLevels(std::shared_ptr<const Problem> problem, std::optional<double> tolerance)
    : usual_(std::make_shared<Discretisation>(
          std::move(problem), tolerance ? std::optional(kGridShare * *tolerance) : std::nullopt,
          false)),
      tolerance_(tolerance.value_or(std::max(kDefaultTolerance, usual_->tolerance(0)))) {
    levels_[1] = usual_;
}

int ChainLevels::nearest(int level) const {
    for (level = exact() ? 1 : std::min(level, kLevels - 1); !at(level);)
        level += level > 1 ? -1 : 1;
    return level;
}

std::shared_ptr<const Discretisation> ChainLevels::at(int level) const {
    const std::lock_guard<std::mutex> lock(mutex_);
    if (!levels_[level]) levels_[level] = usual_->refined(level - 1);
    return *levels_[level];
}

}  // namespace quadhedge::detail
