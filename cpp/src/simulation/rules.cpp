#include "simulation/rules.hpp"

#include <algorithm>

#include "numerics/threads.hpp"
#include "simulation/position_table.hpp"

namespace quadhedge::detail {
namespace {

class SolutionRule final : public Rule {
  public:
    explicit SolutionRule(std::shared_ptr<const Solution> solution)
        : Rule(std::move(solution)), tables_(problem().timeline.steps) {}

    double price() const override { return owner().capital(); }
    void prices(const View& view, double* out) const override {
        if (problem().capital) return Rule::prices(view, out);
        owner().values(view.at, out);
    }
    const Solution* solution() const override { return &owner(); }
    std::size_t hold(const View& view, double* shares) const override {
        const auto& table = tables_[view.at.step];
        return table ? table->positions(view.at, view.wealth, shares)
                     : owner().positions(view.at, view.wealth, shares, view.holding);
    }

    const PositionTable* table(int step) const override {
        return step < problem().timeline.steps && tables_[step] ? &*tables_[step] : nullptr;
    }

    void prepare() override {
        owner().prepare();
        if (problem().cost > 0 || !owner().claim().plain()) return;
        parallel_for(tables_.size(), 2e-5 * problem().timeline.steps, [&](std::size_t step) {
            tables_[step] = PositionTable::fit(owner(), static_cast<int>(step));
        });
    }

  private:
    std::vector<std::optional<PositionTable>> tables_;  // by date
};

}  // namespace

std::shared_ptr<Rule> solution_rule(std::shared_ptr<const Solution> solution) {
    return std::make_shared<SolutionRule>(std::move(solution));
}

}  // namespace quadhedge::detail
