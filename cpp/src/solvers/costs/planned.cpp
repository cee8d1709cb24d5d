#include "solvers/costs/planned.hpp"

#include "numerics/checks.hpp"
#include "solvers/costs/costs.hpp"

namespace quadhedge::detail {
namespace {

/// Of the cost of trading the largest position once. The expected cost needs no finer digits.
constexpr double kNegligibleCost = 1e-4;

}  // namespace

PlannedSolution::PlannedSolution(std::shared_ptr<const Problem> given,
                                 std::shared_ptr<const Solution> costless, double effort)
    : Solution(std::move(given), costless->shared_claim()),
      costless_(std::move(costless)),
      aversion_(planned_aversion(problem(), *costless_)),
      effort_(effort) {}

MeasuredCost PlannedSolution::measure(double position) {
    // The accounts start from the band's own price, which their cost then corrects.
    finish();
    const MeasuredCost cost =
        measure_cost(*this, kNegligibleCost * problem().cost * position, effort_);
    expected_cost_ = cost.mean;
    correction_ = costless_->price() + cost.mean - price();
    finish();
    diagnostics_ = costless_->diagnostics();
    diagnostics_.price_std_error = cost.std_error;
    if (!cost.warning.empty()) diagnostics_.warnings.push_back(cost.warning);
    return cost;
}

Risk PlannedSolution::compute_risk() const {
    // Solution::rmse adds the square of the capital's excess, which these accounts have in them.
    Risk risk = measure_risk(*this, effort_);
    double gamma = 0;
    const Timeline& timeline = problem().timeline;
    std::vector<double> memory(memory_size());
    const Query start{0,     1,       timeline.spot.data(), timeline.state.data(), 0,
                      false, nullptr, memory.data(),        memory.size()};
    settle(start, memory.data(), nullptr);
    costless_->evaluate(start, {nullptr, nullptr, nullptr, &gamma});
    risk.mean_square -= gamma * square(capital() - price());
    return risk;
}

}  // namespace quadhedge::detail
