// The aversion to risk, and the choice of how to find the band.
#include "numerics/checks.hpp"
#include "payoffs/contract.hpp"
#include "solvers/costs/band_table.hpp"
#include "solvers/costs/costs.hpp"
#include "solvers/costs/planned.hpp"

namespace quadhedge::detail {
namespace {

/// Of the hedge's size: the rmse that stands in for a smaller one in the default aversion.
constexpr double kLeastRisk = 1e-6;
/// The aversion times the hedge's size, beyond which it is surely a slip.
constexpr double kLeastAversion = 1e-15, kMostAversion = 1e12;

bool fits_a_table(const Solution& costless) {
    const std::vector<DatedTerm>& contracts = costless.schedule().contracts;
    return contracts.size() <= kMostFlags &&
           std::all_of(contracts.begin(), contracts.end(), [](const DatedTerm& dated) {
               return dated.claim->on_path()->remembers_flag();
           });
}

}  // namespace

double planned_aversion(const Problem& problem, const Solution& costless) {
    const double spot = problem.timeline.spot[0];
    const double size = std::abs(costless.price()) +
                        spot * (std::abs(costless.shares()[0]) + std::abs(problem.holding));
    if (!problem.risk_aversion) {
        const double rmse = std::sqrt(std::max(costless.risk().mean_square, 0.0));
        return 1 / std::max(rmse, kLeastRisk * (size > 0 ? size : spot));
    }
    const double aversion = *problem.risk_aversion;
    if (aversion * size > kMostAversion || aversion * std::max(size, spot) < kLeastAversion)
        fail("risk_aversion is ", aversion, ", out of all proportion to a hedge of about ",
             roughly(size), " in money: give about 1 / the rmse that you would accept, or omit it");
    return aversion;
}

std::shared_ptr<const Solution> plan_for_costs(std::shared_ptr<const Problem> problem,
                                               std::shared_ptr<const Solution> costless) {
    if (costless->diagnostics().method != "Convolution")
        fail("method ", costless->diagnostics().method,
             " cannot plan for a cost: omit method, or solve without cost");
    const auto plan = fits_a_table(*costless) ? tabled_solution : tuned_solution;
    return plan(std::move(problem), std::move(costless));
}

}  // namespace quadhedge::detail
