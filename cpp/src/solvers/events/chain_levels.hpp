// The model's chains of states, from the coarsest on, each built when it is first needed.
#pragma once

#include "solvers/convolution/discretisation.hpp"

namespace quadhedge::detail {

/// Errors add up over a contract's dates, so its default is looser than a European payoff's.
inline constexpr double kDefaultTolerance = 1e-6;
/// The share of the tolerance that the model's chain, or a complete series, may take.
inline constexpr double kGridShare = 0.3;

class ChainLevels {
  public:
    ChainLevels(std::shared_ptr<const Problem> problem, std::optional<double> tolerance);

    /// Level 1 suits a European payoff. Where the states are exact, it is the only one.
    std::shared_ptr<const Discretisation> operator[](int level) const { return at(nearest(level)); }
    /// This level, or the finest if the model has none so fine.
    int nearest(int level) const;
    const Discretisation& usual() const { return *usual_; }
    bool exact() const { return usual_->exact(); }
    /// For the price, as a share of a contract's size.
    double tolerance() const { return tolerance_; }

  private:
    /// Null if there is none.
    std::shared_ptr<const Discretisation> at(int level) const;

    static constexpr int kLevels = 6;
    std::shared_ptr<const Discretisation> usual_;
    double tolerance_;
    mutable std::mutex mutex_;
    mutable std::optional<std::shared_ptr<const Discretisation>> levels_[kLevels];
};

}  // namespace quadhedge::detail
