// The Convolution method for two and three assets.
#include <algorithm>

#include "kernels/elementary.hpp"
#include "numerics/checks.hpp"
#include "solvers/joint/ladder.hpp"
#include "solvers/joint/lattice.hpp"
#include "solvers/joint/risk.hpp"

namespace quadhedge::detail {
namespace joint {
namespace {

/// What the solutions of one call share.
struct Shared {
    Shared(const std::shared_ptr<const Problem>& problem, double tolerance)
        : frame(problem, tolerance), planner(frame), lattice(Lattice::of(frame)) {}

    Frame frame;
    Planner planner;
    std::optional<Lattice> lattice;
};

class JointSolution final : public Solution {
  public:
    JointSolution(std::shared_ptr<const Shared> shared, const std::shared_ptr<const Claim>& claim,
                  Ladder& ladder)
        : Solution(shared->frame.problem, claim),
          shared_(std::move(shared)),
          frame_(shared_->frame),
          split_(frame_, *claim),
          surface_(
              ladder.climb(*claim, split_, shared_->lattice ? 1 : shared_->planner.top_level())) {
        if (shared_->lattice) exact_ = shared_->lattice->solve(*claim, split_.portfolio);
        describe();
        if (!exact_) judge_start();
        finish();
    }

    std::size_t evaluate(const Query& query, const Answer& answer) const override {
        constexpr std::size_t kChunk = 128;
        const int d = frame_.assets;
        const Portfolio portfolio = split_.at(frame_.market(), query.step);
        std::optional<RegimeMix> mix;
        double logs[kChunk * kMostAxes];
        std::size_t outside = 0;
        for (std::size_t i = 0; i < query.count; ++i) {
            if (!query.log_spot && i % kChunk == 0)
                elementary_kernels().log(std::min(kChunk, query.count - i) * d, query.spot + i * d,
                                         logs);
            if (i == 0 || query.state_stride != 0)
                mix.emplace(frame_.weights, query.step, query.state + i * query.state_stride);
            const double* log_spot =
                query.log_spot ? query.log_spot + i * d : logs + i % kChunk * d;
            outside += !answer_point(query, i, log_spot, *mix, portfolio, answer);
        }
        return outside;
    }

    bool accurate_at(int step) const override {
        return exact_ || step >= frame_.market().steps || surface_.excess[step] <= 1;
    }

  private:
    /// Returns whether the point is covered. At a date where the table is not accurate, a lattice
    /// covers only its nodes.
    bool answer_point(const Query& query, std::size_t point, const double* log_spot,
                      const RegimeMix& mix, const Portfolio& portfolio,
                      const Answer& answer) const {
        const int d = frame_.assets;
        const double* spot = query.spot + point * d;
        const Table& table = surface_.tables[query.step];
        const Point y = table.locate(log_spot);
        const bool covered = table.covers(y);
        const auto node = exact_ ? shared_->lattice->find(query.step, log_spot) : std::nullopt;
        double values[max_regimes], amounts[max_regimes * kMostAxes];
        for (int r = 0; r < frame_.regimes; ++r) {
            if (!mix.needs(r)) continue;
            const Fields fields = node      ? exact_->fields[query.step][*node * frame_.regimes + r]
                                  : covered ? table.read(y, r)
                                            : table.extrapolate(y, spot, r);
            const double* rho = frame_.weights.rho(query.step, r);
            values[r] = fields[0];
            for (int a = 0; a < d; ++a) amounts[r * d + a] = fields[a + 1] + rho[a] * fields[0];
        }
        // The portfolio comes on top afterwards, so that no rounding touches its shares.
        double value, gamma, rho[kMostAxes], neutral[kMostAxes];
        mix.write(spot, values, amounts, {&value, nullptr, rho, &gamma, neutral}, 0);
        value += portfolio.worth(d, spot);
        if (answer.value) answer.value[point] = value;
        if (answer.gamma) answer.gamma[point] = gamma;
        for (int a = 0; a < d; ++a) {
            const double shares = neutral[a] + portfolio.shares[a];
            if (answer.neutral) answer.neutral[point * d + a] = shares;
            if (answer.rho) answer.rho[point * d + a] = rho[a];
            if (answer.alpha) answer.alpha[point * d + a] = shares + rho[a] * value / spot[a];
        }
        return node || (covered && (!exact_ || surface_.excess[query.step] <= 1));
    }

    void describe() {
        const int d = frame_.assets;
        diagnostics_.method = "Convolution";
        diagnostics_.grid.assign(d, surface_.size);
        if (frame_.regimes > 1) diagnostics_.grid.push_back(frame_.regimes);
        diagnostics_.tolerance = frame_.tolerance;
        const int last = frame_.market().steps - 1;
        for (int a = 0; a < d; ++a) {
            const double reach = frame_.covered[last] * length(frame_.axes.colour[a]);
            const double centre = frame_.centre(last)[a];
            diagnostics_.price_range.emplace_back(std::exp(centre - reach),
                                                  std::exp(centre + reach));
        }
    }

    void judge_start() {
        diagnostics_.error = surface_.start.value;
        if (!(surface_.start.value <= 0.1 * split_.size))
            fail(
                "the grid of method Convolution cannot resolve this payoff, whose price comes out ",
                roughly(surface_.start.value), " apart on the two finest: use Regression");
        const double excess = surface_.start.excess(frame_.tolerance, split_.size);
        if (excess > 1)
            diagnostics_.warnings.push_back(
                text("the price or the first position may miss the tolerance of ", frame_.tolerance,
                     " by a factor of ", roughly(excess), " (the price's estimated error is ",
                     roughly(surface_.start.value),
                     "): ", surface_.out_of_memory ? "raise memory_budget, " : "",
                     "accept a looser tolerance, or check it against method Regression"));
    }

    Risk compute_risk() const override {
        if (exact_) return {exact_->mean_square, {}, {}};
        return hedging_risk(frame_, shared_->planner, claim(), split_);
    }

    std::shared_ptr<const Shared> shared_;
    const Frame& frame_;
    Split split_;
    Surface surface_;
    std::optional<Lattice::Solved> exact_;
};

}  // namespace
}  // namespace joint

Solutions solve_joint_convolution(const std::shared_ptr<const Problem>& problem,
                                  const Claims& claims, const Convolution& method) {
    const Market& market = problem->market;
    joint::require_grid_memory(joint::least_bytes(*problem), market);
    const double tolerance = method.tolerance.value_or(joint::default_tolerance(market.assets));
    const auto shared = std::make_shared<const joint::Shared>(problem, tolerance);
    joint::Ladder ladder(shared->frame, shared->planner, claims.size(),
                         shared->lattice ? shared->lattice->solved_bytes() : 0);
    Solutions solutions;
    for (const auto& claim : claims)
        solutions.push_back(std::make_shared<joint::JointSolution>(shared, claim, ladder));
    return solutions;
}

}  // namespace quadhedge::detail
