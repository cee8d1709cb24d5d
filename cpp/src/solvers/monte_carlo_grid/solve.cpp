// MonteCarloGrid: the scheme on the planned grid, and two estimates of how far off it is.
#include "solvers/monte_carlo_grid/solve.hpp"
#include "numerics/checks.hpp"
#include "simulation/measured_risk.hpp"
#include "solvers/monte_carlo_grid/discretisation.hpp"
#include "solvers/monte_carlo_grid/scheme.hpp"

namespace quadhedge::detail {
namespace {

using namespace grid;

constexpr std::size_t kBatches = 16;
/// The other grid has an error of its own, so the gap from it is given some room.
constexpr double kGapMargin = 1.25;
/// Shares of the price, and of the RMSE, above which an error is worth a warning.
constexpr double kLargeGridError = 0.02, kLargeStdError = 0.03, kLargeRiskError = 0.1;
/// Share of the price below which an error in the RMSE is not.
constexpr double kNegligibleRisk = 1e-3;
/// A price may be zero where the payoff is not. It then counts as this share of the payoff's size.
constexpr double kLeastPrice = 0.1;

/// What other solves say about one figure.
struct Check {
    double gap(double figure) const { return std::abs(on_coarse_grid - figure); }
    double error(double figure) const { return kGapMargin * gap(figure) + 3 * std_error; }

    double on_coarse_grid = 0;
    double std_error = 0;
};

/// Takes `count` figures on the coarse grid, and from each batch of the draws.
std::vector<Check> cross_check(const std::shared_ptr<const Problem>& problem,
                               const Discretisation& sizes, std::size_t count,
                               const std::function<double(const Scheme&, std::size_t)>& figure) {
    std::vector<Check> checks(count);
    const Scheme coarse(problem, sizes.coarse, sizes.sample);
    for (std::size_t i = 0; i < count; ++i) checks[i].on_coarse_grid = figure(coarse, i);

    const std::size_t size = sizes.sample.count / kBatches / kPathGroup * kPathGroup;
    std::vector<std::array<double, kBatches>> figures(count);
    for (std::size_t batch = 0; batch < kBatches; ++batch) {
        const Scheme part(problem, sizes.rough, {sizes.sample.seed, batch * size, size});
        for (std::size_t i = 0; i < count; ++i) figures[i][batch] = figure(part, i);
    }
    const double share = static_cast<double>(size) / static_cast<double>(sizes.sample.count);
    for (std::size_t i = 0; i < count; ++i) {
        double mean = 0, norm = 0;
        for (const double x : figures[i]) mean += x / kBatches;
        for (const double x : figures[i]) norm = std::hypot(norm, x - mean);
        checks[i].std_error = norm * std::sqrt(share / (kBatches - 1));
    }
    return checks;
}

class GridSolution final : public Solution {
  public:
    GridSolution(std::shared_ptr<const Problem> problem, std::shared_ptr<const Claim> claim,
                 std::shared_ptr<const Scheme> scheme, const Discretisation& sizes,
                 const PilotRun& pilot, const Check& check)
        : Solution(problem, claim),
          shared_problem_(std::move(problem)),
          sizes_(sizes),
          scheme_(std::move(scheme)),
          tables_(scheme_->tables(*claim)) {
        finish();
        describe(pilot);
        size_ = std::max(std::abs(price()), kLeastPrice * pilot.size(*claim));
        judge(check);
    }

    std::size_t evaluate(const Query& query, const Answer& answer) const override {
        return scheme_->evaluate(tables_[query.step], query, answer);
    }

  private:
    Risk compute_risk() const override { return checked_risk(*this, own_risk()); }

    Risk own_risk() const {
        // Mean squares are checked, since they average over batches as their roots do not.
        const auto mean_square = [&](const Scheme& scheme, std::size_t) {
            return scheme.mean_square(claim(), scheme.tables(claim()));
        };
        Risk risk;
        risk.mean_square = scheme_->mean_square(claim(), tables_);
        const Check check = cross_check(shared_problem_, sizes_, 1, mean_square)[0];
        const double root = std::sqrt(risk.mean_square);
        const auto in_root = [&](double error) {
            return std::sqrt(risk.mean_square + error) - root;
        };
        risk.rmse_std_error = in_root(check.std_error);
        const double error = in_root(check.error(risk.mean_square));
        if (error > kLargeRiskError * root && error > kNegligibleRisk * size_)
            risk.warning = text("the rmse ", roughly(root), " may be off by ", roughly(error),
                                ": raise draws or price_points, or use Convolution");
        return risk;
    }

    void describe(const PilotRun& pilot) {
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
        diagnostics_.max_variance = pilot.max_variance;
        diagnostics_.cap_probability = pilot.cap_probability;
    }

    void judge(const Check& check) {
        const double grid_error = check.gap(price());
        diagnostics_.price_std_error = check.std_error;
        diagnostics_.error = check.error(price());
        if (grid_error > kLargeGridError * size_)
            diagnostics_.warnings.push_back(text(
                "the price ", roughly(price()), " moves by ", roughly(grid_error),
                " on another grid: raise price_points or variance_points, widen their ranges, or "
                "use Convolution"));
        if (check.std_error > kLargeStdError * size_)
            diagnostics_.warnings.push_back(
                text("the price ", roughly(price()), " has a standard error of ",
                     roughly(check.std_error), ": raise draws, or use Convolution"));
    }

    std::shared_ptr<const Problem> shared_problem_;
    Discretisation sizes_;
    std::shared_ptr<const Scheme> scheme_;
    std::vector<Table> tables_;
    double size_ = 0;  // what errors are measured against
};

}  // namespace

Solutions solve_monte_carlo_grid(const std::shared_ptr<const Problem>& problem,
                                 const Claims& claims, const MonteCarloGrid& method) {
    check_settings(*problem, method);
    const PilotRun pilot(*problem, method.seed);
    const Discretisation sizes(*problem, method, pilot, claims.size());
    const auto scheme = std::make_shared<const Scheme>(problem, sizes.lattice, sizes.sample);
    const auto price = [&](const Scheme& other, std::size_t c) { return other.price(*claims[c]); };
    const std::vector<Check> checks = cross_check(problem, sizes, claims.size(), price);
    Solutions solutions;
    for (std::size_t c = 0; c < claims.size(); ++c)
        solutions.push_back(
            std::make_shared<GridSolution>(problem, claims[c], scheme, sizes, pilot, checks[c]));
    return solutions;
}

}  // namespace quadhedge::detail
