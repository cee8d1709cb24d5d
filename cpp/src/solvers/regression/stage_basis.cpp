#include "solvers/regression/stage_basis.hpp"

#include <algorithm>
#include <cmath>

namespace quadhedge::detail::regression {
namespace {

using Row = std::vector<double>;

/// What is left of a number below this share of it, after a subtraction, is rounding.
constexpr double kLevelRounding = 1e-10;

Row minus(Row row, double factor, const Row& other) {
    row.resize(std::max(row.size(), other.size()));
    for (std::size_t i = 0; i < other.size(); ++i) {
        const double left = row[i] - factor * other[i];
        row[i] = std::abs(left) > kLevelRounding * std::abs(row[i]) ? left : 0;
    }
    return row;
}

/// Gaussian elimination, a row at a time.
class Elimination {
  public:
    /// The weights on the rows added so far that make up `row`, if any do.
    std::optional<Row> weights(const Row& row) const {
        const Reduced reduced = reduce(row);
        if (reduced.pivot < row.size()) return {};
        return minus({}, 1, reduced.made_of);
    }

    void add(const Row& row) {
        Reduced reduced = reduce(row);
        reduced.made_of.resize(rows_.size());
        reduced.made_of.push_back(1);
        rows_.push_back(std::move(reduced));
    }

  private:
    struct Reduced {
        Row entries, made_of{};
        std::size_t pivot = 0;
    };

    Reduced reduce(const Row& row) const {
        Reduced own{row};
        for (const Reduced& other : rows_) {
            const double factor = own.entries[other.pivot] / other.entries[other.pivot];
            own.entries = minus(own.entries, factor, other.entries);
            own.made_of = minus(own.made_of, factor, other.made_of);
        }
        while (own.pivot < row.size() && own.entries[own.pivot] == 0) ++own.pivot;
        return own;
    }

    std::vector<Reduced> rows_;
};

Row next_worth(const detail::Outcomes& outcomes, const Row& cuts, const StageBasis& later) {
    Row row;
    for (std::size_t i = 0; i <= cuts.size(); ++i) {
        const Outcome& outcome = i == 0 ? outcomes[0] : outcome_at(outcomes, cuts[i - 1]);
        row.insert(row.end(),
                   {outcome.cash.constant, outcome.cash.slope, outcome.pays_payoff ? 1.0 : 0.0});
        for (int k = 0; k < later.count(); ++k)
            row.push_back(outcome.next ? later.weights[*outcome.next * later.count() + k] : 0);
    }
    return row;
}

/// Whether a difference of two stages is only in fixed amounts, then or later. It is then small
/// and has many multiples, so it is better fitted by itself than as the gap between two fits.
bool is_increment(const Row& difference, std::size_t columns, const StageBasis& later) {
    for (std::size_t i = 0; i < difference.size(); ++i) {
        const std::size_t column = i % columns;
        if (difference[i] == 0 || column == StageBasis::kCash) continue;
        if (column < StageBasis::kFirstFunction ||
            !later.functions[column - StageBasis::kFirstFunction].increment)
            return false;
    }
    return true;
}

/// The fixed amounts that a stage is paid on the next date, and the increments that it keeps.
std::pair<double, double> arrears(const Row& worth, std::size_t columns, const StageBasis& later) {
    double cash = 0, increments = 0;
    for (std::size_t first = 0; first < worth.size(); first += columns) {
        cash = std::max(cash, std::abs(worth[first]));
        for (int k = 0; k < later.count(); ++k)
            if (later.functions[k].increment)
                increments += std::abs(worth[first + StageBasis::kFirstFunction + k]);
    }
    return {cash, increments};
}

}  // namespace

StageBasis stage_basis(const Rules& rules, const StageBasis& later) {
    StageBasis basis;
    basis.columns += later.functions.size();
    Row& cuts = basis.cuts;
    for (const auto& outcomes : rules)
        for (std::size_t i = 1; i < outcomes.size(); ++i) cuts.push_back(outcomes[i].from);
    std::sort(cuts.begin(), cuts.end());
    cuts.erase(std::unique(cuts.begin(), cuts.end()), cuts.end());

    std::vector<std::pair<int, Row>> stages;
    for (int stage = 0; stage < static_cast<int>(rules.size()); ++stage)
        if (!rules[stage].empty())
            stages.emplace_back(stage, next_worth(rules[stage], cuts, later));
    // The usual stage is owed the least. Built on that, a value takes the fewest increments'
    // errors.
    std::stable_sort(stages.begin(), stages.end(), [&](const auto& a, const auto& b) {
        return arrears(a.second, basis.columns, later) < arrears(b.second, basis.columns, later);
    });
    Elimination found;
    std::vector<Row> weights(rules.size() + 1);
    for (const auto& [stage, worth] : stages) {
        if (!found.weights(worth)) {
            StageBasis::Function function{stage, false, worth};
            for (const StageBasis::Function& other : basis.functions) {
                Row difference = minus(worth, 1, other.next);
                if (!other.increment && is_increment(difference, basis.columns, later))
                    function = {stage, true, std::move(difference)};
            }
            found.add(function.next);
            basis.functions.push_back(std::move(function));
        }
        weights[stage] = found.weights(worth).value();
    }
    for (Row& row : weights) {
        row.resize(basis.functions.size());
        basis.weights.insert(basis.weights.end(), row.begin(), row.end());
    }
    return basis;
}

}  // namespace quadhedge::detail::regression
