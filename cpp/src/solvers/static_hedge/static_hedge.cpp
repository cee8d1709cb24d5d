#include "quadhedge/static_hedge.hpp"

#include "access.hpp"
#include "numerics/checks.hpp"
#include "solvers/static_hedge/error_covariance.hpp"
#include "solvers/static_hedge/quantities.hpp"

namespace quadhedge {

StaticHedge static_hedge(const Model& model, const Payoff& payoff,
                         const std::vector<Payoff>& instruments, const Setup& setup,
                         const StaticHedgeOptions& options, const Method& method) {
    using namespace detail;
    std::vector<double> spreads = options.spreads;
    if (spreads.size() == 1) spreads.assign(instruments.size(), options.spreads[0]);
    check_selection(instruments.size(), options.most, spreads);
    Claims claims{Access::open(payoff)};
    for (const Payoff& instrument : instruments) claims.push_back(Access::open(instrument));
    require_memory(2 * sizeof(double) * square(static_cast<double>(claims.size())),
                   setup.memory_budget,
                   text("the covariance of ", instruments.size(), " instruments"), "give fewer");
    const ErrorCovariance covariance = error_covariance(Problem(model, setup), claims, method);
    std::vector<double> quantities =
        static_quantities(covariance, options.most, spreads, setup.risk_aversion);

    Payoff left = payoff;
    for (std::size_t i = 0; i < instruments.size(); ++i)
        if (quantities[i] != 0) left = left - quantities[i] * instruments[i];
    Rows rows;
    for (const auto row : covariance.matrix.rowwise()) rows.emplace_back(row.begin(), row.end());
    return {std::move(quantities), solve(model, left, setup, method), std::move(rows),
            covariance.paths, covariance.warning};
}

}  // namespace quadhedge
