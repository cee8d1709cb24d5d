// A payoff of the mean prices. A path remembers each asset's sum of fixings.
//
// The value is fitted in two coordinates per asset. The first is the forward of the mean, of which
// the payoff is a function. The second is the share of it that is still to be fixed, over its
// usual share: that is the mean's lever on the price, and so scales its volatility.
#include "kernels/elementary.hpp"
#include "models/linear_part.hpp"
#include "numerics/checks.hpp"
#include "payoffs/asian.hpp"
#include "payoffs/contract.hpp"
#include "solvers/regression/part.hpp"

namespace quadhedge::detail::regression {
namespace {

/// The fixings' mean is scattered around the price by at least this share of the price's variance.
/// Else, after one fixing, the sites could not tell a change in the one from a change in the other.
constexpr double kLeastScatter = 0.05;

class Mean final : public Part {
  public:
    Mean(const Timeline& timeline, const DatedTerm& contract)
        : Part(timeline),
          claim_(contract.claim),
          terms_(*asian_terms(*claim_)),
          d_(timeline.assets),
          expiry_(*contract.date),
          fixes_(timeline.steps + 1),
          given_(d_),
          ahead_(Matrix::Zero(expiry_ + 1, d_)),
          usual_lever_(ahead_) {
        if (2 * d_ > max_assets)
            fail("Asian takes up to ", max_assets / 2, " assets, not ", d_, ": take fewer");
        check_expiry("Asian", terms_.dates, expiry_);
        if (terms_.later && terms_.dates.empty()) std::fill_n(&fixes_[1], expiry_, 1);
        for (const int date : terms_.dates) fixes_[date] = 1;
        fixes_[0] = terms_.today;
        for (std::size_t i = 0; i < terms_.fixed.size(); ++i) given_[i % d_] += terms_.fixed[i];
        for (int date = 0; date <= expiry_; ++date)
            if (fixes_[date]) dates_.push_back(date);
        count_ = static_cast<double>(dates_.size() + terms_.fixed.size() / d_);
        for (int date = last() - 1; date >= 0; --date) {
            for (int a = 0; a < d_; ++a) {
                ahead_(date, a) = (ahead_(date + 1, a) + fixes_[date + 1] / count_) *
                                  shares_needed(timeline, a, date, date + 1) /
                                  cash_needed(timeline, date, date + 1);
                const double known = (given_[a] / timeline.spot[a] + fixings(date)) / count_;
                usual_lever_(date, a) = ahead_(date, a) / (known + ahead_(date, a));
            }
        }
    }

    std::size_t slots() const override { return d_; }
    bool acts(int date) const override { return fixes_[date] || date == expiry_; }

    void start(const double* spot, double* memory) const override {
        for (int a = 0; a < d_; ++a) memory[a] = given_[a] + (terms_.today ? spot[a] : 0);
    }

    void observe(int date, std::size_t count, const double* prices, double* memory,
                 std::size_t stride, double* paid) const override {
        for (std::size_t i = 0; fixes_[date] && i < count; ++i)
            for (int a = 0; a < d_; ++a) memory[i * stride + a] += prices[i * d_ + a];
        std::fill_n(paid, count, 0.0);
        if (date == expiry_) owed(count, {memory, stride, count}, paid);
    }

    bool needs_past(int date) const override {
        return fixings(date - 1) > (date > 0 && terms_.today) &&
               (date < expiry_ || date == timeline_.steps) && date <= expiry_;
    }

    int last() const override { return dates_.empty() ? 0 : dates_.back(); }
    bool reshapes(int date) const override { return date == last(); }
    const Claim* due(int date) const override {
        return date == last() ? terms_.payoff.get() : nullptr;
    }

    FittedValue guess(const Design& design, int date, const FittedValue* successor) const override {
        FittedValue own = successor ? *successor : linear_part(design, last(), *terms_.payoff);
        const double discount = cash_needed(timeline_, date, successor ? date + 1 : expiry_);
        own.constant *= discount;
        for (auto* amounts : {&own.linear, &own.linear_exposure}) {
            amounts->resize(2 * d_);
            for (double& amount : *amounts) amount *= discount;
        }
        return own;
    }

    // Given the price, the fixings so far lie around a straight line to it, as a Brownian bridge.
    void locate(const Design& design, int date, int, Sites& sites) const override {
        double share = 0, variance = 0;
        const int seen = fixings(date);
        for (int k = 0; date > 0 && k < seen; ++k) {
            share += static_cast<double>(dates_[k]) / date / seen;
            variance += static_cast<double>(dates_[k]) * (2 * (seen - k) - 1) / seen / seen;
        }
        const double scatter = std::sqrt(
            std::max(variance - square(share) * date, kLeastScatter * date) / timeline_.steps);
        const std::size_t tiles = sites.tiles();
        Sites both{2 * d_, Tiles(2 * tiles * d_), Tiles(2 * tiles * d_), sites.root_weight,
                   Tiles(tiles * d_)};
        for_tiles(tiles, 5e-8 * d_, [&](std::size_t i) {
            alignas(64) Tile logs[max_assets], known[max_assets], open[max_assets];
            for (int a = 0; a < d_; ++a) {
                logs[a] = (date > 0 ? share : 1) * sites[i].x[a] + scatter * design.noise(i, a);
                open[a] = ahead_(date, a) * sites[i].s[a];
            }
            elementary_kernels().exp(d_ * kLanes, logs->data(), known->data());
            for (int a = 0; a < d_; ++a)
                known[a] = (given_[a] / timeline_.spot[a] + seen * known[a]) / count_;
            place(date, known, open, &both.x[2 * i * d_], &both.s[2 * i * d_], &both.lever[i * d_]);
        });
        sites = std::move(both);
    }

    Worth arrive(int, const Arrival& arrival, Tile* ends) const override {
        const int date = arrival.date;
        alignas(64) Tile known[max_assets], open[max_assets], x[max_assets], s[max_assets];
        for (int a = 0; a < d_; ++a) {
            const Tile& lever = arrival.sites.lever[arrival.tile * d_ + a];
            const Tile price = arrival.next.s[a] * lever / ahead_(date, a);
            known[a] = arrival.sites[arrival.tile].s[a] * (1 - lever) +
                       price * (fixes_[date + 1] / count_);
            open[a] = price * ahead_(date + 1, a);
        }
        if (ends) {
            std::copy_n(known, d_, ends);
            return {Tile::Zero(), Tile::Constant(cash_needed(timeline_, last(), expiry_))};
        }
        place(date + 1, known, open, x, s, open);
        return {arrival.later(0, {x, s}), Tile::Zero()};
    }

    double size(const Design& design) const override {
        return payoff_size(design, std::max(last(), 1), *terms_.payoff);
    }

    Tile read(int date, const Functions& functions, Point prices, Memories memories, Reader reader,
              double factor, Tile* money) const override {
        const auto remembered = [&](int slot) -> Tile {
            return Tile::NullaryExpr([&](Eigen::Index lane) { return memories(lane, slot); });
        };
        if (date >= expiry_) return Tile::Zero();
        if (date >= last()) {
            Tile amount;
            owed(kLanes, memories, amount.data());
            return cash_needed(timeline_, date, expiry_) * amount;
        }
        alignas(64) Tile known[max_assets], lever[max_assets], x[max_assets], s[max_assets];
        alignas(64) Tile slopes[max_assets];
        for (int a = 0; a < d_; ++a) {
            known[a] = remembered(a) * (1 / (count_ * timeline_.spot[a]));
            lever[a] = ahead_(date, a) * prices.s[a];
        }
        place(date, known, lever, x, s, lever);
        const Tile value = (functions[0].*reader)({x, s}, slopes);
        to_money(d_, lever, slopes);
        for (int a = 0; a < d_; ++a) money[a] += factor * slopes[a];
        return value;
    }

  private:
    /// From date 0 up to and including this one.
    int fixings(int date) const {
        return static_cast<int>(std::upper_bound(dates_.begin(), dates_.end(), date) -
                                dates_.begin());
    }

    /// The coordinates, from the parts of the mean that are `known` and `open`, over the spot.
    /// `lever` may be `open`.
    void place(int date, const Tile* known, const Tile* open, Tile* x, Tile* s, Tile* lever) const {
        for (int a = 0; a < d_; ++a) {
            s[a] = known[a] + open[a];
            lever[a] = open[a] / s[a];
            s[d_ + a] = lever[a] / usual_lever_(date, a);
        }
        elementary_kernels().log(2 * d_ * kLanes, s->data(), x->data());
    }

    /// Once all is fixed.
    void owed(std::size_t count, Memories sums, double* amounts) const {
        std::vector<double> means(count * d_);
        for (std::size_t i = 0; i < means.size(); ++i) means[i] = sums(i / d_, i % d_) / count_;
        terms_.payoff->evaluate(count, d_, means.data(), amounts);
    }

    std::shared_ptr<const Claim> claim_;
    const AsianTerms& terms_;
    int d_, expiry_;
    std::vector<char> fixes_;    // [date]
    std::vector<int> dates_;     // those that fix
    std::vector<double> given_;  // [asset]: the sum of the fixings before date 0
    double count_ = 0;
    // [date][asset]: what the later fixings' forwards add to the mean, over the price, and the
    // share of the mean that this is if all prices have stayed at the spot.
    Matrix ahead_, usual_lever_;
};

}  // namespace

std::unique_ptr<Part> mean_part(const Timeline& timeline, const DatedTerm& contract) {
    return std::make_unique<Mean>(timeline, contract);
}

}  // namespace quadhedge::detail::regression
