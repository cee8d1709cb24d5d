// The hedge with trading costs: the costless one, a reserve for the costs, and a band around it.
#include "kernels/elementary.hpp"
#include "numerics/checks.hpp"
#include "payoffs/contract.hpp"
#include "solvers/costs/band_table.hpp"
#include "solvers/costs/costs.hpp"
#include "solvers/costs/measure.hpp"
#include "solvers/costs/refusal.hpp"

namespace quadhedge::detail {
namespace {

constexpr std::size_t kChunk = 256;
/// Of the hedge's size: the rmse that stands in for a smaller one in the default aversion.
constexpr double kLeastRisk = 1e-6;
/// The aversion times the hedge's size, beyond which it is surely a slip.
constexpr double kLeastAversion = 1e-15, kMostAversion = 1e12;
/// Of the cost of trading the largest position once. The expected cost needs no finer digits.
constexpr double kNegligibleCost = 1e-4;
/// A price grid this much coarser than wanted has less than a node per deviation.
constexpr double kMostCoarseness = 2;
/// The share of simulated positions beyond the grid from which the band may be far from the best.
constexpr double kMostOutside = 0.01;

void refuse_uncovered(const Solution& costless) {
    if (costless.diagnostics().method != "Convolution")
        fail("method ", costless.diagnostics().method,
             " cannot plan for a cost: omit method, or solve without cost");
    for (const DatedTerm& dated : costless.schedule().contracts)
        if (const PathClaim& contract = *dated.claim->on_path(); !contract.remembers_flag())
            throw CostRefused(text("cost cannot be planned for with ", contract.name(),
                                   ", whose band would depend on the past prices"));
    if (costless.memory_size() > kMostFlags)
        throw CostRefused(text("cost can be planned for with up to ", kMostFlags,
                               " barrier or American terms, not ", costless.memory_size()));
}

class BandSolution final : public Solution {
  public:
    BandSolution(std::shared_ptr<const Problem> given, std::shared_ptr<const Solution> costless)
        : Solution(std::move(given), costless->shared_claim()),
          costless_(std::move(costless)),
          aversion_(planned_aversion(problem(), *costless_)),
          table_(*costless_, problem().cost, aversion_) {
        // The accounts start from the grid's own price, which their cost then corrects.
        finish();
        const MeasuredCost cost =
            measure_cost(*this, kNegligibleCost * problem().cost * table_.largest_position());
        expected_cost_ = cost.mean;
        correction_ = costless_->price() + cost.mean - price();
        finish();
        diagnose(cost);
    }

    std::shared_ptr<const Solution> costless() const override { return costless_; }
    double expected_cost() const override { return expected_cost_; }
    double risk_aversion() const override { return aversion_; }
    bool measures_risk() const override { return true; }
    bool accurate_at(int step) const override { return costless_->accurate_at(step); }

    /// The reserve is part of the value, and no part of the wealth that the position responds to.
    std::size_t evaluate(const Query& query, const Answer& answer) const override {
        std::size_t outside = 0;
        for (std::size_t first = 0; first < query.count; first += kChunk) {
            const Query part = query.part(first, std::min(kChunk, query.count - first), 1);
            Chunk at;
            outside += read(part, at, answer.gamma ? answer.gamma + first : nullptr);
            if (answer.value) std::copy_n(at.value, part.count, answer.value + first);
            if (answer.rho) std::copy_n(at.rho, part.count, answer.rho + first);
            if (answer.neutral) std::copy_n(at.neutral, part.count, answer.neutral + first);
            for (std::size_t i = 0; answer.alpha && i < part.count; ++i)
                answer.alpha[first + i] = at.neutral[i] + at.rho[i] * at.value[i] / part.spot[i];
        }
        return outside;
    }

    std::size_t band(const Query& query, const double* wealth, double* low,
                     double* high) const override {
        const double discount = problem().timeline.discount(query.step);
        std::size_t outside = 0;
        for (std::size_t first = 0; first < query.count; first += kChunk) {
            const Query part = query.part(first, std::min(kChunk, query.count - first), 1);
            Chunk at;
            at.points[(part.count - 1) / kLanes] = {};  // its unused lanes are read too
            outside += read(part, at, nullptr);
            for (std::size_t i = 0; i < part.count; ++i) {
                PointLanes& point = at.points[i / kLanes];
                const double shortfall = wealth ? at.value[i] - wealth[first + i] : 0;
                point.share[i % kLanes] = discount * part.spot[i];
                point.held[i % kLanes] = discount * part.spot[i] * at.neutral[i];
                point.feedback[i % kLanes] = discount * at.rho[i] * shortfall;
            }
            band_kernels().place(part.count, at.points, problem().cost, aversion_, low + first,
                                 high + first);
        }
        return outside;
    }

  private:
    struct Chunk {
        PointLanes points[kChunk / kLanes];
        double value[kChunk], rho[kChunk], neutral[kChunk];
    };

    /// The costless hedge and the table at up to kChunk points. Returns how many lie beyond a grid.
    std::size_t read(Query query, Chunk& at, double* gamma) const {
        double logs[kChunk], reserve[kChunk];
        if (!query.log_spot) {
            elementary_kernels().log(query.count, query.spot, logs);
            query.log_spot = logs;
        }
        const std::size_t outside =
            std::max(costless_->evaluate(query, {at.value, nullptr, at.rho, gamma, at.neutral}),
                     table_.read(query, at.points, reserve));
        const double growth = 1 / problem().timeline.discount(query.step);
        const double correction = query.step == 0 ? correction_ : 0;
        for (std::size_t i = 0; i < query.count; ++i)
            at.value[i] += growth * reserve[i] + correction;
        return outside;
    }

    void diagnose(const MeasuredCost& cost) {
        diagnostics_ = costless_->diagnostics();
        diagnostics_.price_std_error = cost.std_error;
        std::vector<std::string>& warnings = diagnostics_.warnings;
        if (!cost.warning.empty()) warnings.push_back(cost.warning);
        const char* head = "the no-trade band may be far from the best, since ";
        const char* tail = "; expected_cost and rmse still hold for it";
        if (table_.prices().coarseness() > kMostCoarseness)
            warnings.push_back(text(
                head, "its grid is ", roughly(table_.prices().coarseness()),
                " times too coarse for a step that is so much calmer than the ",
                "rest: give the model more volatility between its jumps, or lower steps", tail));
        if (cost.outside > kMostOutside)
            warnings.push_back(text(head, roughly(100 * cost.outside),
                                    "% of simulated prices lie beyond its grid: lower the model's ",
                                    "volatility or the maturity", tail));
    }

    Risk compute_risk() const override {
        // Solution::rmse adds the square of the capital's excess, which these accounts have in
        // them.
        Risk risk = measure_risk(*this);
        double gamma = 0;
        const Timeline& timeline = problem().timeline;
        const double memory[kMostFlags] = {};
        evaluate({0, 1, timeline.spot.data(), timeline.state.data(), 0, false, nullptr, memory,
                  memory_size()},
                 {nullptr, nullptr, nullptr, &gamma});
        risk.mean_square -= gamma * square(capital() - price());
        return risk;
    }

    std::shared_ptr<const Solution> costless_;
    double aversion_;
    BandTable table_;
    double expected_cost_ = 0;
    double correction_ = 0;  // of the reserve at date 0, from the grid's to the measured one
};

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
    refuse_uncovered(*costless);
    return std::make_shared<BandSolution>(std::move(problem), std::move(costless));
}

}  // namespace quadhedge::detail
