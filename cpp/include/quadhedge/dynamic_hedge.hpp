// Options that are traded on every date beside the underlying, at their values under the model.
#pragma once

#include "quadhedge/hedge.hpp"

namespace quadhedge {

namespace detail {
class DynamicSolution;
struct DynamicAccess;
}  // namespace detail

/// It may be queried from many threads at once. An omitted state is the one it was solved from.
class DynamicHedge {
  public:
    /// The optimal initial capital.
    double price() const;
    /// The first position in the underlying.
    double shares() const;
    /// The first positions in the instruments, in their order. Positive is bought.
    std::vector<double> quantities() const;
    /// The root mean square hedging error, discounted to date 0. Computed on first use.
    double rmse() const;

    /// The shares and then the quantities to hold from date `step` to the next. Outside the range
    /// that the solve covers it holds shares alone.
    std::vector<double> position(int step, double spot, const State& state = {},
                                 const Past& past = {}) const;
    /// The instruments' values, as by Hedge::value.
    std::vector<double> values(int step, double spot, const State& state = {},
                               const Past& past = {}) const;

  private:
    friend struct detail::DynamicAccess;
    DynamicHedge() = default;
    std::shared_ptr<const detail::DynamicSolution> solution_;
    std::vector<Hedge> hedges_;  // of the payoff and of each instrument, with shares alone
};

/// For one asset, under a model with no drift. Setup::steps runs to the last expiry.
DynamicHedge dynamic_hedge(const Model& model, const Payoff& payoff,
                           const std::vector<Payoff>& instruments, const Setup& setup,
                           const Method& method = {});

}  // namespace quadhedge
