// Regime-switching random walks (the paper's section 2.3.1). A random walk is the case of one law.
#pragma once

#include "models/dynamics.hpp"

namespace quadhedge::detail {

/// A Markov chain that picks the law of each move.
class Regimes {
  public:
    using Laws = std::vector<std::shared_ptr<const Law>>;
    Regimes(Matrix transition, Laws laws)
        : transition_(std::move(transition)), laws_(std::move(laws)) {}

    int count() const { return static_cast<int>(laws_.size()); }
    const Matrix& transition() const { return transition_; }
    const Laws& laws() const { return laws_; }
    /// That of the least regular law.
    Regularity regularity() const;
    /// A law of the regime that the transition keeps; where there are several, the one that a
    /// uniform start leads to.
    std::vector<double> stationary() const;

  protected:
    Matrix transition_;
    Laws laws_;
};

/// With `in_excess`, the law is that of the returns in excess of the rate less the dividend yield.
std::shared_ptr<const Dynamics> random_walk(std::shared_ptr<const Law> law, bool in_excess = false);

}  // namespace quadhedge::detail
