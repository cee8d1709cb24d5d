#include "solvers/dispatch.hpp"

#include "numerics/checks.hpp"
#include "payoffs/contract.hpp"
#include "solvers/convolution/solve.hpp"
#include "solvers/costs/costs.hpp"
#include "solvers/events/solve.hpp"
#include "solvers/joint/solve.hpp"
#include "solvers/monte_carlo_grid/solve.hpp"
#include "solvers/regression/solve.hpp"

namespace quadhedge::detail {
namespace {

/// What names the first part of a claim that is more than a function of the last date's prices.
std::string beyond_plain(const Schedule& schedule) {
    return schedule.contracts.empty() ? "a payoff with dates"
                                      : schedule.contracts[0].claim->on_path()->name();
}

/// On two or three assets, a plain payoff keeps its accurate method beside those that need paths.
Solutions solve_apart(const std::shared_ptr<const Problem>& problem, const Claims& claims) {
    Claims plain, dated;
    for (const auto& claim : claims) (claim->plain() ? plain : dated).push_back(claim);
    const Solutions fitted = solve_regression(problem, dated, {});
    const Solutions exact =
        plain.empty() ? Solutions() : solve_joint_convolution(problem, plain, {});
    Solutions all;
    auto next_exact = exact.begin(), next_fitted = fitted.begin();
    for (const auto& claim : claims) all.push_back(claim->plain() ? *next_exact++ : *next_fitted++);
    return all;
}

Solutions solve_costless(const std::shared_ptr<const Problem>& problem, Claims claims,
                         const Method& method) {
    const int assets = problem->timeline.assets, steps = problem->timeline.steps;
    const auto* grid = std::get_if<MonteCarloGrid>(&method);
    const auto* regression = std::get_if<Regression>(&method);
    const auto* chosen = std::get_if<Convolution>(&method);
    const Timeline& timeline = problem->timeline;
    if ((grid || regression) && !(timeline.cash_dividends.empty() && timeline.earnings.empty()))
        fail("method ", grid ? "MonteCarloGrid" : "Regression", " cannot take ",
             timeline.earnings.empty() ? "cash_dividends" : "earnings",
             ": use the default, Convolution");
    bool dated = false, contracts = !timeline.cash_dividends.empty();
    for (auto& claim : claims) {
        if (claim->plain()) continue;
        const Schedule schedule(claim, steps);
        if (schedule.contracts.empty()) claim = schedule.european(steps);
        contracts = contracts || !schedule.contracts.empty();
        if (claim->plain()) continue;
        dated = true;
        if (grid || (chosen && assets > 1))
            fail("method ", grid ? "MonteCarloGrid" : "Convolution", " cannot take ",
                 beyond_plain(schedule),
                 assets == 1 ? ": with one asset, use the default, Convolution"
                             : " on several assets: use the default, Regression");
    }
    if (grid) return solve_monte_carlo_grid(problem, claims, *grid);
    if (regression) return solve_regression(problem, claims, *regression);
    if (assets > 3 && !chosen) return solve_regression(problem, claims, {});
    if (assets > 1 && dated) return solve_apart(problem, claims);
    if (assets > 3)
        fail("method Convolution takes up to three assets, not ", assets, ": use Regression");
    const Convolution settings = chosen ? *chosen : Convolution{};
    if (settings.tolerance && !(*settings.tolerance >= 1e-14 && *settings.tolerance <= 0.1))
        fail("tolerance is ", *settings.tolerance, ": give a share of the spot from 1e-14 to 0.1");
    return (contracts     ? solve_contracts
            : assets == 1 ? solve_convolution
                          : solve_joint_convolution)(problem, claims, settings);
}

}  // namespace

Solutions solve_claims(const std::shared_ptr<const Problem>& problem, const Claims& claims,
                       const Method& method) {
    const int assets = problem->timeline.assets;
    for (const auto& claim : claims) claim->check_assets(assets);
    if (claims.empty()) return {};
    if (problem->cost == 0) return solve_costless(problem, claims, method);
    const auto free = std::make_shared<Problem>(*problem);
    free->cost = 0;
    Solutions solutions = solve_costless(free, claims, method);
    if (problem->local) return solutions;
    for (auto& solution : solutions) solution = plan_for_costs(problem, solution);
    return solutions;
}

}  // namespace quadhedge::detail
