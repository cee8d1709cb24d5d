// The hedge with trading costs: the costless one, a reserve for the costs, and a band around it.
#pragma once

#include "solvers/costs/measure.hpp"

namespace quadhedge::detail {

/// What every way to find the band shares. Its cost and its risk are measured on paths.
class PlannedSolution : public Solution {
  public:
    std::shared_ptr<const Solution> costless() const override { return costless_; }
    double expected_cost() const override { return expected_cost_; }
    double risk_aversion() const override { return aversion_; }
    bool measures_risk() const override { return true; }
    bool accurate_at(int step) const override { return costless_->accurate_at(step); }

  protected:
    /// A query takes about `effort` times as long as one of a table.
    PlannedSolution(std::shared_ptr<const Problem> problem,
                    std::shared_ptr<const Solution> costless, double effort);

    /// Sets the price, the first position and the diagnostics, once queries can be answered.
    /// `position` is about the largest, in money.
    MeasuredCost measure(double position);
    /// What the value of `date` holds besides the costless one, for a discounted `reserve`.
    auto reserve_on(int date) const {
        return [growth = 1 / problem().timeline.discount(date),
                correction = date == 0 ? correction_ : 0](double reserve) {
            return growth * reserve + correction;
        };
    }

    std::shared_ptr<const Solution> costless_;
    double aversion_;

  private:
    Risk compute_risk() const override;

    double effort_;
    double expected_cost_ = 0;
    double correction_ = 0;  // of the reserve at date 0, from the band's own to the measured one
};

/// By dynamic programming. All that the claim remembers must be flags, and at most kMostFlags.
std::shared_ptr<const Solution> tabled_solution(std::shared_ptr<const Problem> problem,
                                                std::shared_ptr<const Solution> costless);
/// By a formula that is tuned on paths, for any claim.
std::shared_ptr<const Solution> tuned_solution(std::shared_ptr<const Problem> problem,
                                               std::shared_ptr<const Solution> costless);

}  // namespace quadhedge::detail
