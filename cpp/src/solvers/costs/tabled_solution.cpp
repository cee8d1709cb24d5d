// The band of a claim that remembers a few flags at most, read from a table.
#include "kernels/elementary.hpp"
#include "numerics/checks.hpp"
#include "solvers/costs/band_table.hpp"
#include "solvers/costs/planned.hpp"

namespace quadhedge::detail {
namespace {

constexpr std::size_t kChunk = 256;
/// A price grid this much coarser than wanted has less than a node per deviation.
constexpr double kMostCoarseness = 2;
/// The share of simulated positions beyond the grid from which the band may be far from the best.
constexpr double kMostOutside = 0.01;

class TabledSolution final : public PlannedSolution {
  public:
    TabledSolution(std::shared_ptr<const Problem> given, std::shared_ptr<const Solution> costless)
        : PlannedSolution(std::move(given), std::move(costless), 1),
          table_(*costless_, problem().cost, aversion_) {
        diagnose(measure(table_.largest_position()));
    }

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
        const auto with_interest = reserve_on(query.step);
        for (std::size_t i = 0; i < query.count; ++i) at.value[i] += with_interest(reserve[i]);
        return outside;
    }

    void diagnose(const MeasuredCost& cost) {
        std::vector<std::string>& warnings = diagnostics_.warnings;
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

    BandTable table_;
};

}  // namespace

std::shared_ptr<const Solution> tabled_solution(std::shared_ptr<const Problem> problem,
                                                std::shared_ptr<const Solution> costless) {
    return std::make_shared<TabledSolution>(std::move(problem), std::move(costless));
}

}  // namespace quadhedge::detail
