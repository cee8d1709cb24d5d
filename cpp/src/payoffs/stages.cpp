#include "payoffs/stages.hpp"

#include <algorithm>

#include "numerics/checks.hpp"
#include "numerics/special.hpp"
#include "payoffs/linearise.hpp"

namespace quadhedge::detail {
namespace {

bool pays_cash(const Outcome& outcome) {
    return outcome.cash.constant != 0 || outcome.cash.slope != 0;
}

bool alike(const Outcome& a, const Outcome& b) {
    return a.next == b.next && a.cash.constant == b.cash.constant && a.cash.slope == b.cash.slope &&
           a.pays_payoff == b.pays_payoff && a.called == b.called;
}

/// A curve for each stage.
class StagedContract final : public Contract {
  public:
    StagedContract(const char* name, const Life& life, std::shared_ptr<const Stages> stages,
                   Rulebook rules, Polyline payoff)
        : Contract(name, life, rules.dates,
                   size_of(payoff, life.timeline.spot[0]) + stages->size()),
          stages_(std::move(stages)),
          rules_(std::move(rules)),
          payoff_(std::move(payoff)),
          scale_(life.timeline.spot[0]),
          count_(stages_->count()) {}

    double start(double) const override { return 0; }

    void observe(int date, const Observed& paths, double* paid) const override {
        if (date == expiry() && stages_->payoff())
            stages_->payoff()->evaluate(paths.count, 1, paths.spot, paid);
        for (std::size_t i = 0; i < paths.count; ++i) {
            const int stage = static_cast<int>(paths.memory(i));
            if (stage == count_) {
                paid[i] = 0;
                continue;
            }
            const Outcome& outcome = outcome_at(rules_.by_date[date][stage], paths.spot[i]);
            paid[i] = outcome.cash(paths.spot[i]) + (outcome.pays_payoff ? paid[i] : 0);
            paths.memory(i) = outcome.next.value_or(stages_->ends_early() ? count_ : stage);
        }
    }

    int curves() const override { return count_; }
    bool reached(int curve, int date) const override { return rules_.reached[date][curve]; }

    Span span() const override {
        Span span{kInfinity, -kInfinity};
        const auto hold = [&](double level) {
            const double y = std::log(level / scale_);
            span = {std::min(span.low, y), std::max(span.high, y)};
        };
        std::vector<int> low_resets, high_resets;
        for (const int date : dates()) {
            bool low_ends = true, high_ends = true;
            for (int stage = 0; stage < count_; ++stage) {
                if (!reached(stage, date - 1)) continue;
                const Outcomes& outcomes = rules_.by_date[date][stage];
                low_ends = low_ends && !outcomes.front().next;
                high_ends = high_ends && !outcomes.back().next;
                for (std::size_t i = 1; i < outcomes.size(); ++i) hold(outcomes[i].from);
                for (const Knot& knot : payoff_.knots)
                    if (outcome_at(outcomes, knot.strike).pays_payoff) hold(knot.strike);
            }
            if (low_ends) low_resets.push_back(date);
            if (high_ends) high_resets.push_back(date);
        }
        if (span.low > span.high) return {0, 0};
        // Everything ends at expiry, which alone saves nothing.
        span.low_resets = low_resets.size() > 1, span.high_resets = high_resets.size() > 1;
        for (const std::vector<int>* resets : {&low_resets, &high_resets})
            if (resets->size() > 1) span.gap = std::max(span.gap, longest_gap(*resets));
        return span;
    }

    void apply(const Stop& stop) const override {
        for (int stage = 0; stage < count_; ++stage) {
            Curve& curve = stop.curves[stage];
            for (const Outcome& outcome : rules_.by_date[stop.date][stage]) {
                const double from = std::log(outcome.from / scale_);
                if (outcome.pays_payoff) {
                    Polyline whole = payoff_;
                    whole.add(1, {outcome.cash, {}});
                    curve.pay(from, whole, scale_);
                } else {
                    curve.cut(
                        {from, outcome.next, {outcome.cash.constant, outcome.cash.slope * scale_}});
                }
            }
        }
    }

    int readings() const override { return count_; }
    Reading reading(int index, int, double stage) const override {
        return {index, scale_, stage == index ? 1.0 : 0.0};
    }

  private:
    std::shared_ptr<const Stages> stages_;
    Rulebook rules_;
    Polyline payoff_;
    double scale_;
    int count_;
};

class StagedClaim final : public PathClaim {
  public:
    StagedClaim(std::string name, std::shared_ptr<const Stages> stages,
                std::shared_ptr<const Claim> underlying)
        : PathClaim(std::move(name), nullptr),
          stages_(std::move(stages)),
          underlying_(std::move(underlying)) {}

    void check_assets(int assets) const override {
        underlying_->check_assets(assets);
        if (assets > 1 && !level())
            fail(name(), "'s payoff has no single level for the barrier to watch on ", assets,
                 " assets: wrap it in one Basket, BestOf or WorstOf, and give terms on different "
                 "levels a barrier each");
    }
    std::optional<Level> level() const override { return underlying_->level(); }

    bool remembers_flag() const override { return stages_->count() + stages_->ends_early() <= 2; }
    std::shared_ptr<const Stages> stages() const override { return stages_; }

    std::unique_ptr<Contract> bind(const Life& life) const override {
        const double spot = life.timeline.spot[0];
        stages_->check(life.expiry, spot);
        return std::make_unique<StagedContract>(
            name().c_str(), life, stages_, Rulebook(*stages_, life.expiry),
            stages_->payoff() ? linearise(*stages_->payoff(), spot, life.reach) : Polyline{});
    }

  private:
    std::shared_ptr<const Stages> stages_;
    std::shared_ptr<const Claim> underlying_;
};

}  // namespace

Rulebook::Rulebook(const Stages& stages, int expiry) : by_date(expiry + 1), first_change(expiry) {
    by_date[0].resize(stages.count());
    reached.emplace_back(stages.count())[0] = true;
    for (int date = 1; date <= expiry; ++date) {
        bool acts = false;
        reached.emplace_back(stages.count());
        for (int stage = 0; stage < stages.count(); ++stage) {
            const Outcomes& own = by_date[date].emplace_back(stages.outcomes(stage, date, expiry));
            if (!reached[date - 1][stage]) continue;
            acts = acts || own.size() > 1 || own[0].next != stage || pays_cash(own[0]);
            for (const Outcome& outcome : own) {
                if (outcome.next) reached[date][*outcome.next] = true;
                if (outcome.next != stage) first_change = std::min(first_change, date);
            }
        }
        if (acts || date == expiry) dates.push_back(date);
    }
}

std::vector<Outcomes> Rulebook::possible(int date) const {
    std::vector<Outcomes> found = by_date[date];
    for (std::size_t stage = 0; stage < found.size(); ++stage)
        if (!reached[date - 1][stage]) found[stage].clear();
    return found;
}

void overwrite(Outcomes& outcomes, double from, double to, const Outcomes& others) {
    std::vector<double> starts{from, to};
    for (const Outcome& outcome : outcomes) starts.push_back(outcome.from);
    for (const Outcome& outcome : others) starts.push_back(outcome.from);
    std::sort(starts.begin(), starts.end());
    Outcomes merged;
    for (const double start : starts) {
        const Outcome& holds = outcome_at(start >= from && start < to ? others : outcomes, start);
        if (start < kInfinity && (merged.empty() || !alike(merged.back(), holds)))
            merged.emplace_back(holds).from = start;
    }
    outcomes = std::move(merged);
}

std::shared_ptr<const Claim> staged_claim(std::string name, std::shared_ptr<const Stages> stages,
                                          std::shared_ptr<const Claim> underlying) {
    return std::make_shared<StagedClaim>(std::move(name), std::move(stages), std::move(underlying));
}

Level level_of(const Claim& staged, int assets) {
    return assets == 1 ? Level{Level::kBasket} : staged.level().value();
}

}  // namespace quadhedge::detail
