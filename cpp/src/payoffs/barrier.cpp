// KnockOut and KnockIn. The memory is 1 once a barrier has been hit.
#include <algorithm>

#include "access.hpp"
#include "numerics/checks.hpp"
#include "payoffs/contract.hpp"
#include "payoffs/linearise.hpp"
#include "quadhedge/contracts.hpp"

namespace quadhedge {
namespace detail {
namespace {

struct BarrierTerms {
    std::shared_ptr<const Claim> payoff;
    bool knocks_in;
    double below, above, rebate;
    std::vector<int> dates;
};

/// Curve 0 is the value while no barrier has been hit. A knock-in's curve 1 is the plain payoff's.
class Barrier final : public Contract {
  public:
    static constexpr bool kRemembersFlag = true;

    Barrier(const char* name, const Life& life, const BarrierTerms& terms)
        : Barrier(name, life, terms, linearise(*terms.payoff, life.timeline.spot[0], life.reach)) {}

    double start(double) const override { return 0; }

    void observe(int date, const Observed& paths, double* paid) const override {
        const bool last = date == expiry(), watched = listed(date);
        if (last) terms_.payoff->evaluate(paths.count, 1, paths.spot, paid);
        for (std::size_t i = 0; i < paths.count; ++i) {
            const bool now = watched && paths.memory(i) == 0 && past_barrier(paths.spot[i]);
            if (now) paths.memory(i) = 1;
            if (last && (paths.memory(i) != 0) == terms_.knocks_in) continue;
            paid[i] = (terms_.knocks_in ? last : now) ? terms_.rebate : 0;
        }
    }

    int curves() const override { return terms_.knocks_in ? 2 : 1; }

    Span span() const override {
        Span span{kInfinity, -kInfinity};
        const auto hold = [&](double y) {
            if (std::isfinite(y)) span = {std::min(span.low, y), std::max(span.high, y)};
        };
        hold(low_), hold(high_);
        const bool ends = !terms_.knocks_in && listed(expiry());
        for (const Knot& knot : payoff_.knots)
            if (!(ends && past_barrier(knot.strike))) hold(std::log(knot.strike / scale_));
        span.low_resets = !terms_.knocks_in && span.low == low_;
        span.high_resets = !terms_.knocks_in && span.high == high_;
        span.gap = longest_gap();
        return span;
    }

    void apply(const Stop& stop) const override {
        const bool last = stop.date == expiry();
        const auto go_on = [&](double from, int curve) {
            if (!last) return stop.curves[0].cut({from, curve});
            if (curve + 1 == curves()) return stop.curves[0].pay(from, payoff_, scale_);
            stop.curves[0].cut({from, {}, {terms_.rebate, 0}});
        };
        const auto knock = [&](double from) {
            terms_.knocks_in ? go_on(from, 1) : stop.curves[0].cut({from, {}, {terms_.rebate, 0}});
        };
        if (last && terms_.knocks_in) stop.curves[1].pay(-kInfinity, payoff_, scale_);
        if (!listed(stop.date)) return go_on(-kInfinity, 0);
        knock(-kInfinity);
        go_on(low_, 0);
        if (std::isfinite(high_)) knock(high_);
    }

    int readings() const override { return curves(); }
    Reading reading(int index, int, double hit) const override {
        return {index, scale_, hit == index ? 1.0 : 0.0};
    }

  private:
    Barrier(const char* name, const Life& life, const BarrierTerms& terms, Polyline payoff)
        : Contract(name, life, terms.dates,
                   size_of(payoff, life.timeline.spot[0]) +
                       size_of({{}, {{1, 0, terms.rebate}}}, life.timeline.spot[0])),
          terms_(terms),
          payoff_(std::move(payoff)),
          scale_(life.timeline.spot[0]),
          low_(std::log(terms.below / scale_)),
          high_(std::log(terms.above / scale_)) {
        if (terms.dates.empty() && past_barrier(scale_))
            fail("spot is ", scale_, ", at or past ", name, "'s barrier ",
                 scale_ <= terms.below ? "below, " : "above, ",
                 scale_ <= terms.below ? terms.below : terms.above, ", so it has knocked ",
                 terms.knocks_in ? "in: hedge the plain payoff" : "out: nothing is left to hedge",
                 ", or check which side the barrier is on");
    }

    bool past_barrier(double price) const { return price <= terms_.below || price >= terms_.above; }

    BarrierTerms terms_;
    Polyline payoff_;
    double scale_, low_, high_;
};

std::shared_ptr<const Claim> barrier(const char* name, bool knocks_in, const Payoff& payoff,
                                     std::optional<double> below, std::optional<double> above,
                                     double rebate, const Dates& dates) {
    if (!below && !above) fail(name, " has no barrier: give below, above or both");
    BarrierTerms terms{{},
                       knocks_in,
                       below ? require_positive("below", *below) : 0,
                       above ? require_positive("above", *above) : kInfinity,
                       require_finite("rebate", rebate),
                       checked_dates(name, dates)};
    if (terms.below >= terms.above)
        fail(name, " has below=", terms.below, " and above=", terms.above,
             ", so every price is past a barrier: give below the lower price");
    return around(name, Access::open(payoff), [&](std::shared_ptr<const Claim> inner) {
        terms.payoff = std::move(inner);
        return path_claim<Barrier>(name, terms);
    });
}

}  // namespace
}  // namespace detail

KnockOut::KnockOut(const Payoff& payoff, std::optional<double> below, std::optional<double> above,
                   double rebate, const Dates& dates)
    : Payoff(detail::barrier("KnockOut", false, payoff, below, above, rebate, dates)) {}

KnockIn::KnockIn(const Payoff& payoff, std::optional<double> below, std::optional<double> above,
                 double rebate, const Dates& dates)
    : Payoff(detail::barrier("KnockIn", true, payoff, below, above, rebate, dates)) {}

}  // namespace quadhedge
