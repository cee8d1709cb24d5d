// A contract with a finite memory, such as a barrier or a note. A path remembers its stage.
#include <algorithm>

#include "solvers/regression/part.hpp"
#include "solvers/regression/stage_basis.hpp"

namespace quadhedge::detail::regression {
namespace {

/// On a site at whose level no path goes on with a function, as beyond a knock-out. It keeps the
/// fit sensible there, and leaves the splines free to follow the sites that count.
constexpr double kUnreadRootWeight = 0.1;

class Staged final : public Part {
  public:
    Staged(const Timeline& timeline, const DatedTerm& contract)
        : Part(timeline),
          claim_(contract.claim),
          stages_(*claim_->on_path()->stages()),
          level_(level_of(*claim_, timeline.assets)),
          expiry_(*contract.date),
          rules_(checked_rules()),
          bases_(expiry_ + 1) {
        for (int date = expiry_ - 1; date >= 0; --date)
            bases_[date] = stage_basis(rules_.possible(date + 1), bases_[date + 1]);
    }

    std::size_t slots() const override { return 1; }
    void start(const double*, double* memory) const override { *memory = 0; }
    bool acts(int date) const override {
        return std::binary_search(rules_.dates.begin(), rules_.dates.end(), date);
    }

    void observe(int date, std::size_t count, const double* prices, double* memory,
                 std::size_t stride, double* paid) const override {
        const int d = timeline_.assets, ended = stages_.count();
        if (due(date)) due(date)->evaluate(count, d, prices, paid);
        for (std::size_t i = 0; i < count; ++i) {
            const int stage = static_cast<int>(memory[i * stride]);
            if (stage == ended || !rules_.reached[date - 1][stage]) {
                paid[i] = 0;
                continue;
            }
            const double level = level_(d, prices + i * d);
            const Outcome& outcome = outcome_at(rules_.by_date[date][stage], level);
            paid[i] = (outcome.pays_payoff ? paid[i] : 0) + outcome.cash(level);
            memory[i * stride] = outcome.next.value_or(ended);
        }
    }

    bool needs_past(int date) const override {
        return date > rules_.first_change && (date < expiry_ || date == timeline_.steps) &&
               date <= expiry_;
    }

    int last() const override { return expiry_; }
    int functions(int date) const override { return bases_[date].count(); }
    const Claim* due(int date) const override {
        return date == expiry_ ? stages_.payoff() : nullptr;
    }

    bool reshapes(int date) const override {
        const std::vector<double>&own = bases_[date - 1].cuts, &next = bases_[date].cuts;
        return date == expiry_ || !std::includes(next.begin(), next.end(), own.begin(), own.end());
    }

    std::optional<int> successor(int date, int function) const override {
        const StageBasis::Function& own = bases_[date].functions[function];
        const StageBasis& later = bases_[date + 1];
        std::optional<int> alike;
        for (int k = later.count() - 1; k >= 0; --k)
            if (later.functions[k].increment == own.increment &&
                (!alike || later.weights[own.stage * later.count() + k] != 0))
                alike = k;
        return alike;
    }

    void locate(const Design&, int date, int function, Sites& sites) const override {
        if (date == 0) return;
        const StageBasis& before = bases_[date - 1];
        std::vector<double> factors(before.cuts.size() + 1, kUnreadRootWeight);
        for (const StageBasis::Function& reader : before.functions)
            for (std::size_t i = 0; i < factors.size(); ++i)
                if (reader.next[i * before.columns + StageBasis::kFirstFunction + function] != 0)
                    factors[i] = 1;
        for (std::size_t tile = 0; tile < sites.tiles(); ++tile) {
            const Intervals at = intervals(before, levels(sites[tile].s));
            for (int lane = 0; lane < kLanes; ++lane)
                sites.root_weight[tile][lane] *= factors[at[lane]];
        }
    }

    ExtremeStart extreme_start(const Design& design, int steps) const override {
        ExtremeStart start = design.extreme_start(steps);
        for (int a = 0; level_.kind != Level::kBasket && a < timeline_.assets; ++a)
            start.log_spot[a] += std::log(level_.weight(a));
        return start;
    }

    Worth arrive(int function, const Arrival& arrival, Tile* ends) const override {
        if (ends) std::copy_n(arrival.next.s, timeline_.assets, ends);
        const StageBasis& basis = bases_[arrival.date];
        const Tile level = levels(arrival.next.s);
        const Intervals at = intervals(basis, level) * static_cast<int>(basis.columns);
        const auto column = [&](std::size_t index) -> Tile {
            const double* first = &basis.functions[function].next[index];
            return at.unaryExpr([=](int row) { return first[row]; });
        };
        Tile value = column(StageBasis::kCash) + column(StageBasis::kSlope) * level;
        for (int k = 0; k < bases_[arrival.date + 1].count(); ++k)
            if (const Tile weight = column(StageBasis::kFirstFunction + k); (weight != 0).any())
                value += weight * arrival.later(k, arrival.next);
        return {value, column(StageBasis::kPayoff)};
    }

    double size(const Design& design) const override {
        return stages_.size() + (due(expiry_) ? payoff_size(design, expiry_, *due(expiry_)) : 0);
    }

    Tile read(int date, const Functions& functions, Point prices, Memories memories, Reader reader,
              double factor, Tile* money) const override {
        Tile value = Tile::Zero();
        const std::size_t count = functions.size();
        for (std::size_t k = 0; k < count; ++k) {
            Tile weight;
            for (int lane = 0; lane < kLanes; ++lane)
                weight[lane] =
                    bases_[date].weights[static_cast<std::size_t>(memories(lane)) * count + k];
            if ((weight == 0).all()) continue;
            alignas(64) Tile slopes[max_assets];
            value += weight * (functions[k].*reader)(prices, slopes);
            weight *= factor;
            basket_kernels().add_times(timeline_.assets, weight.data(), slopes->data(),
                                       money->data());
        }
        return value;
    }

  private:
    using Intervals = Eigen::Array<int, kLanes, 1>;

    Rulebook checked_rules() const {
        stages_.check(expiry_, level_(timeline_.assets, timeline_.spot.data()));
        return {stages_, expiry_};
    }

    Tile levels(const Tile* s) const {
        Tile level = s[0] * (level_.weight(0) * timeline_.spot[0]);
        for (int a = 1; a < timeline_.assets; ++a) {
            const Tile own = s[a] * (level_.weight(a) * timeline_.spot[a]);
            if (level_.kind == Level::kBasket) level += own;
            if (level_.kind == Level::kBest) level = level.max(own);
            if (level_.kind == Level::kWorst) level = level.min(own);
        }
        return level;
    }

    static Intervals intervals(const StageBasis& basis, const Tile& level) {
        Intervals at = Intervals::Zero();
        for (const double cut : basis.cuts) at += (level >= cut).cast<int>();
        return at;
    }

    std::shared_ptr<const Claim> claim_;
    const Stages& stages_;
    Level level_;
    int expiry_;
    Rulebook rules_;
    std::vector<StageBasis> bases_;  // [date]
};

}  // namespace

std::unique_ptr<Part> staged_part(const Timeline& timeline, const DatedTerm& contract) {
    return std::make_unique<Staged>(timeline, contract);
}

}  // namespace quadhedge::detail::regression
