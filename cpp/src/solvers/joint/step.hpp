// One step of the backward recursion, in which each Fourier mode is on its own.
#pragma once

#include "solvers/joint/transfer.hpp"

namespace quadhedge::detail::joint {

/// The regression of one step from one regime, on runs of `count` numbers. With C' the next
/// discounted value, `runs[0]` holds E[γ' C'] and `runs[a + 1]` holds E[γ' C' exp(Y_a)]. They are
/// replaced with the fields: the value, and the money in each asset at a wealth equal to it.
void regress(const Domain& domain, int step, int regime, std::size_t count, double* const* runs);

/// For runs of at most `longest` modes.
class Step {
  public:
    /// With `power` 2 it is for squares, and its only field is their plain expectation.
    Step(const Domain& domain, int step, int power, std::size_t longest);

    /// [regime][mode]: for the caller to fill, with the factors of one move.
    Runs<ModeCell> factors() { return {factors_.data(), longest_}; }
    /// Takes `count` modes of the discounted `values` [regime] to the `fields` [regime] of a date
    /// earlier, and copies the first field to `earlier`, which may be `values`.
    void back(std::size_t count, Runs<const Complex> values, Runs<ModeCell> fields,
              Runs<Complex> earlier);

  private:
    const Domain& domain_;
    std::size_t longest_;
    std::vector<ModeRun> runs_;
    std::vector<double> regressions_;  // [regime][factor][field]
    LargeArray<ModeCell> factors_;
};

}  // namespace quadhedge::detail::joint
