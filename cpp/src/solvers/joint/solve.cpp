// The Convolution method for two and three assets.
#include <algorithm>

#include "kernels/elementary.hpp"
#include "numerics/checks.hpp"
#include "simulation/measured_risk.hpp"
#include "solvers/joint/lattice.hpp"
#include "solvers/joint/refinement.hpp"
#include "solvers/joint/risk.hpp"
#include "solvers/joint/solve.hpp"

namespace quadhedge::detail {
namespace joint {
namespace {

/// What the solutions of one call share.
struct Shared {
    Shared(const std::shared_ptr<const Problem>& problem, double tolerance)
        : domain(problem, tolerance), mesher(domain), lattice(Lattice::of(domain)) {}

    Domain domain;
    Mesher mesher;
    std::optional<Lattice> lattice;
};

class JointSolution final : public Solution {
  public:
    JointSolution(std::shared_ptr<const Shared> shared, const std::shared_ptr<const Claim>& claim,
                  Refinement& refinement)
        : Solution(shared->domain.problem, claim),
          shared_(std::move(shared)),
          domain_(shared_->domain),
          split_(domain_, *claim),
          refined_(refinement.refine(*claim, split_,
                                     shared_->lattice ? 1 : shared_->mesher.top_level())) {
        if (shared_->lattice) exact_ = shared_->lattice->solve(*claim, split_.portfolio);
        describe();
        if (!exact_) judge_start();
        finish();
    }

    std::size_t evaluate(const Query& query, const Answer& answer) const override {
        constexpr std::size_t kChunk = 128;
        const int d = domain_.assets;
        const Portfolio portfolio = split_.at(domain_.timeline(), query.step);
        std::optional<StateMix> mix;
        double logs[kChunk * kMostAxes];
        std::size_t outside = 0;
        for (std::size_t i = 0; i < query.count; ++i) {
            if (!query.log_spot && i % kChunk == 0)
                elementary_kernels().log(std::min(kChunk, query.count - i) * d, query.spot + i * d,
                                         logs);
            if (i == 0 || query.state_stride != 0)
                mix.emplace(domain_.weights, query.step, query.state + i * query.state_stride);
            const double* log_spot =
                query.log_spot ? query.log_spot + i * d : logs + i % kChunk * d;
            outside += !answer_point(query, i, log_spot, *mix, portfolio, answer);
        }
        return outside;
    }

    bool accurate_at(int step) const override {
        return exact_ || step >= domain_.timeline().steps || refined_.excess[step] <= 1;
    }

  private:
    /// Returns whether the point is covered. At a date where the table is not accurate, a lattice
    /// covers only its nodes.
    bool answer_point(const Query& query, std::size_t point, const double* log_spot,
                      const StateMix& mix, const Portfolio& portfolio, const Answer& answer) const {
        const int d = domain_.assets;
        const double* spot = query.spot + point * d;
        const Table& table = refined_.tables[query.step];
        const Point y = table.locate(log_spot);
        const bool covered = table.covers(y);
        const auto node = exact_ ? shared_->lattice->find(query.step, log_spot) : std::nullopt;
        Point shares = Point::Zero();
        const double value = mix.combine(spot, shares.data(), [&](int r, double* money) {
            const Fields fields = node ? exact_->fields[query.step][*node * domain_.regimes + r]
                                  : covered ? table.read(y, r)
                                            : table.extrapolate(y, spot, r);
            std::copy_n(&fields[1], d, money);
            return fields[0];
        });
        // The portfolio comes on top afterwards, so that no rounding touches its shares.
        shares += portfolio.shares;
        mix.write(spot, value + portfolio.worth(d, spot), shares.data(), answer, point);
        return node || (covered && (!exact_ || refined_.excess[query.step] <= 1));
    }

    void describe() {
        const int d = domain_.assets;
        diagnostics_.method = "Convolution";
        diagnostics_.grid.assign(d, refined_.size);
        if (domain_.regimes > 1) diagnostics_.grid.push_back(domain_.regimes);
        diagnostics_.tolerance = domain_.tolerance;
        const int last = domain_.timeline().steps - 1;
        for (int a = 0; a < d; ++a) {
            const double reach = domain_.covered[last] * domain_.axes.colour.row(a).norm();
            const double centre = domain_.centre(last)[a];
            diagnostics_.price_range.emplace_back(std::exp(centre - reach),
                                                  std::exp(centre + reach));
        }
    }

    void judge_start() {
        diagnostics_.error = refined_.start.value;
        if (!(refined_.start.value <= kNoDigits * split_.size))
            fail(
                "the grid of method Convolution cannot resolve this payoff, whose price comes out ",
                roughly(refined_.start.value), " apart on the two finest: use Regression");
        const double excess = refined_.start.excess(domain_.tolerance, split_.size);
        if (excess > 1)
            diagnostics_.warnings.push_back(
                text("the price or the first position may miss the tolerance of ",
                     domain_.tolerance, " by a factor of ", roughly(excess),
                     " (the price's estimated error is ", roughly(refined_.start.value),
                     "): ", refined_.out_of_memory ? "raise memory_budget, " : "",
                     "accept a looser tolerance, or check it against method Regression"));
    }

    Risk compute_risk() const override { return checked_risk(*this, own_risk()); }

    Risk own_risk() const {
        if (exact_) return {exact_->mean_square, {}, {}};
        return hedging_risk(domain_, shared_->mesher, claim(), split_);
    }

    std::shared_ptr<const Shared> shared_;
    const Domain& domain_;
    Split split_;
    RefinedTables refined_;
    std::optional<Lattice::Solved> exact_;
};

}  // namespace
}  // namespace joint

Solutions solve_joint_convolution(const std::shared_ptr<const Problem>& problem,
                                  const Claims& claims, const Convolution& method) {
    const Timeline& timeline = problem->timeline;
    joint::require_grid_memory(joint::least_bytes(*problem), timeline);
    const double tolerance = method.tolerance.value_or(joint::default_tolerance(timeline.assets));
    const auto shared = std::make_shared<const joint::Shared>(problem, tolerance);
    joint::Refinement refinement(shared->domain, shared->mesher, claims.size(),
                                 shared->lattice ? shared->lattice->solved_bytes() : 0);
    Solutions solutions;
    for (const auto& claim : claims)
        solutions.push_back(std::make_shared<joint::JointSolution>(shared, claim, refinement));
    return solutions;
}

}  // namespace quadhedge::detail
