// MonteCarloGrid: the scheme on the planned grid, and two estimates of how far off it is.
#include "numerics/checks.hpp"
#include "solvers/monte_carlo_grid/plan.hpp"
#include "solvers/monte_carlo_grid/scheme.hpp"

namespace quadhedge::detail {
namespace {

using namespace grid;

constexpr std::size_t kBatches = 16;
/// Shares of the payoff's size above which an error is worth a warning.
constexpr double kLargeGridError = 0.02, kLargeStdError = 0.03;

/// What other solves say about the price of one payoff.
struct Checks {
    double coarse_price = 0;
    double std_error = 0;
};

std::vector<Checks> cross_check(const std::shared_ptr<const Problem>& problem, const Claims& claims,
                                const Plan& plan) {
    std::vector<Checks> checks(claims.size());
    const Scheme coarse(problem, plan.coarse, plan.sample);
    for (std::size_t c = 0; c < claims.size(); ++c)
        checks[c].coarse_price = coarse.price(*claims[c]);

    const std::size_t size = plan.sample.count / kBatches / kPathGroup * kPathGroup;
    std::vector<std::array<double, kBatches>> prices(claims.size());
    for (std::size_t batch = 0; batch < kBatches; ++batch) {
        const Scheme part(problem, plan.rough, {plan.sample.seed, batch * size, size});
        for (std::size_t c = 0; c < claims.size(); ++c) prices[c][batch] = part.price(*claims[c]);
    }
    const double share = static_cast<double>(size) / static_cast<double>(plan.sample.count);
    for (std::size_t c = 0; c < claims.size(); ++c) {
        double mean = 0, norm = 0;
        for (const double price : prices[c]) mean += price / kBatches;
        for (const double price : prices[c]) norm = std::hypot(norm, price - mean);
        checks[c].std_error = norm * std::sqrt(share / (kBatches - 1));
    }
    return checks;
}

class GridSolution final : public Solution {
  public:
    GridSolution(std::shared_ptr<const Problem> problem, std::shared_ptr<const Claim> claim,
                 std::shared_ptr<const Scheme> scheme, const Survey& survey, const Checks& checks)
        : Solution(std::move(problem), claim),
          scheme_(std::move(scheme)),
          tables_(scheme_->tables(*claim)) {
        finish();
        describe(survey);
        judge(checks, survey.size(*claim));
    }

    std::size_t evaluate(const Query& query, const Answer& answer) const override {
        return scheme_->evaluate(tables_[query.step], query, answer);
    }

  private:
    Risk compute_risk() const override {
        Risk risk;
        risk.mean_square = scheme_->mean_square(claim(), tables_, price());
        return risk;
    }

    void describe(const Survey& survey) {
        const Lattice& lattice = scheme_->lattice();
        const auto ends = [](const Axis& axis) {
            return Range(axis.node(0), axis.node(axis.count - 1));
        };
        diagnostics_.method = "MonteCarloGrid";
        for (const Axis& axis : lattice.prices) {
            diagnostics_.grid.push_back(axis.count);
            diagnostics_.price_range.push_back(ends(axis));
        }
        if (lattice.states() > 1) diagnostics_.grid.push_back(lattice.states());
        if (lattice.variances) diagnostics_.state_range = ends(*lattice.variances);
        diagnostics_.max_variance = survey.max_variance;
        diagnostics_.cap_probability = survey.cap_probability;
    }

    void judge(const Checks& checks, double payoff_size) {
        const double grid_error = std::abs(checks.coarse_price - price());
        const double size = std::max(std::abs(price()), payoff_size);
        diagnostics_.price_std_error = checks.std_error;
        diagnostics_.error = grid_error + 3 * checks.std_error;
        if (grid_error > kLargeGridError * size)
            diagnostics_.warnings.push_back(text(
                "the price ", roughly(price()), " moves by ", roughly(grid_error),
                " on another grid: raise price_points or variance_points, widen their ranges, or "
                "use Convolution"));
        if (checks.std_error > kLargeStdError * size)
            diagnostics_.warnings.push_back(
                text("the price ", roughly(price()), " has a standard error of ",
                     roughly(checks.std_error), ": raise draws, or use Convolution"));
    }

    std::shared_ptr<const Scheme> scheme_;
    std::vector<Table> tables_;
};

}  // namespace

Solutions solve_monte_carlo_grid(const std::shared_ptr<const Problem>& problem,
                                 const Claims& claims, const MonteCarloGrid& method) {
    check_settings(*problem, method);
    const Survey survey(*problem, method.seed);
    const Plan plan(*problem, method, survey, claims.size());
    const auto scheme = std::make_shared<const Scheme>(problem, plan.lattice, plan.sample);
    const std::vector<Checks> checks = cross_check(problem, claims, plan);
    Solutions solutions;
    for (std::size_t c = 0; c < claims.size(); ++c)
        solutions.push_back(
            std::make_shared<GridSolution>(problem, claims[c], scheme, survey, checks[c]));
    return solutions;
}

}  // namespace quadhedge::detail
