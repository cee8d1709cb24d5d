// The backward recursion, in which each Fourier mode is on its own.
#pragma once

#include "solvers/joint/transfer.hpp"

namespace quadhedge::detail::joint {

/// One step back, for one mode at a time. `factors` are that mode's, as in Transfer.
class Step {
  public:
    Step(const Frame& frame, int step);

    /// From the discounted value [regime] at the next date, the fields [regime][field] at this one:
    /// the value, and then the money held in each asset at a wealth equal to the value.
    const Complex* fields(const Complex* factors, const Complex* next);
    /// Replaces `values` [regime] with their expectation over the step, weighted by exp(Y_asset)
    /// unless `asset` is −1.
    void expect(const Complex* factors, int asset, Complex* values);

  private:
    const Frame& frame_;
    int step_;
    Point carry_{};  // 1 + ξ is this times exp(Y)
    Complex moved_[max_regimes], sums_[kMostAxes + 1][max_regimes];
    Complex fields_[max_regimes * (kMostAxes + 1)];
};

/// A payoff's spectrum on its way from maturity to date 0.
class Sweep {
  public:
    /// `payoff` and `square` have the transfer's modes. `square` may be empty.
    Sweep(const Frame& frame, const Transfer& transfer, const Spectrum& payoff,
          const Spectrum& square);

    /// Goes back to date `step`, and keeps a box of `kept` modes to a side: no more than before.
    /// Returns the fields of Step, [regime × field][mode], in the modes `shown`, which are no more
    /// than those kept. It returns none if their size is 0.
    std::vector<Spectrum> back(int step, int kept, const Modes& shown);

    const Modes& modes() const { return modes_; }
    /// [mode][regime]: starts from `square`, and each step replaces it with its plain expectation.
    Spectrum& moment() { return moment_; }

  private:
    const Frame& frame_;
    const Transfer& transfer_;
    Modes modes_;
    Spectrum value_, moment_;
};

}  // namespace quadhedge::detail::joint
