// The backward recursion on a whole box of modes.
#pragma once

#include "solvers/joint/step.hpp"

namespace quadhedge::detail::joint {

/// A spectrum on its way from maturity to date 0. Each step keeps a box of `kept` modes to a side,
/// which is no more than before.
class Sweep {
  public:
    /// `start` has the transfer's modes.
    Sweep(const Domain& domain, const Transfer& transfer, const Complex* start);

    /// Goes back to date `step`. Returns the fields [term × regime × field] in the modes `shown`,
    /// which are no more than those kept, or none if their size is 0. `spare` lends its memory.
    /// With a Transfer of squares, this takes a plain expectation.
    std::vector<Spectrum> back(int step, int kept, const Modes& shown,
                               std::vector<Spectrum> spare = {});

    const Modes& modes() const { return modes_; }
    Complex* spectrum(int term, int regime) {
        return &spectra_[(term * domain_.regimes + regime) * modes_.count()];
    }

  private:
    void shrink(int kept);

    const Domain& domain_;
    const Transfer& transfer_;
    Modes modes_;
    Spectrum spectra_;  // [term × regime][mode]
};

}  // namespace quadhedge::detail::joint
