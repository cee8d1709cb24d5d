// The factors of a Gaussian law, which are quicker to compute again than to fetch from memory.
#pragma once

#include "solvers/joint/domain.hpp"

namespace quadhedge::detail::joint {

/// Under any weight exp(tilt·Y) they have one modulus, and a phase that is linear in the waves.
class GaussianFactors {
  public:
    GaussianFactors(const Domain& domain, int regime, const Axes& axes, const Modes& modes,
                    const std::vector<Point>& tilts);

    /// Writes the first `count` factors of a row to `out`, with a field for each tilt.
    void row(Modes::Waves w, std::size_t count, ModeCell* out) const;

  private:
    Modes modes_;
    Square decay_;  // the modulus is exp(−wavesᵀ decay waves), where two assets skip axis 0
    std::vector<ModeCell>
        phases_;  // [axis][index of a wave]; those of axis 0 carry the weight's mean
};

}  // namespace quadhedge::detail::joint
