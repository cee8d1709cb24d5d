// A payoff of the mean price. The memory is the sum of the fixings so far.
//
// The payoff is a line in the mean, which is hedged without error, plus puts and digital puts on
// it. Each of those is a curve in the price over the mean that the remaining fixings need to reach
// its strike. Curve 0 is the put's, per unit of that mean, and curve 1 the digital's.
#include "payoffs/asian.hpp"

#include <algorithm>
#include <numeric>

#include "access.hpp"
#include "numerics/checks.hpp"
#include "payoffs/contract.hpp"
#include "payoffs/linearise.hpp"
#include "quadhedge/contracts.hpp"

namespace quadhedge {
namespace detail {
namespace {

class Average final : public Contract {
  public:
    Average(const char* name, const Life& life, const AsianTerms& terms)
        : Average(name, life, terms, linearise(*terms.payoff, life.timeline.spot[0], life.reach)) {}

    double start(double spot) const override {
        return std::accumulate(terms_.fixed.begin(), terms_.fixed.end(), terms_.today ? spot : 0);
    }

    void observe(int date, const Observed& paths, double* paid) const override {
        std::vector<double> means(paths.count);
        for (std::size_t i = 0; i < paths.count; ++i)
            means[i] = (paths.memory(i) += fixes(date) ? paths.spot[i] : 0) / count_;
        std::fill_n(paid, paths.count, 0.0);
        if (date == expiry()) terms_.payoff->evaluate(paths.count, 1, means.data(), paid);
    }

    int curves() const override { return jumps_ ? 2 : 1; }
    Span span() const override { return {-growth_, growth_}; }
    bool warps() const override { return true; }

    void apply(const Stop& stop) const override {
        if (!fixes(stop.date)) return;
        const double later = remaining_[stop.date];
        for (int index = 0; index < curves(); ++index) {
            Curve& curve = stop.curves[index];
            if (later > 0) {
                fix(stop.axis, later, index == 0, curve);
                continue;
            }
            const double paid = discounted(stop.date, {1, 0}).constant;
            curve.cut({-kInfinity, {}, {paid, index == 0 ? -paid : 0}});
            curve.cut({0, {}});
        }
    }

    std::vector<double> signature() const override {
        std::vector<double> numbers(dates().begin(), dates().end());
        numbers.push_back(terms_.later ? curves() : -curves());
        return numbers;
    }

    bool rescales() const override { return true; }
    std::optional<Line> rescaling(int date, const Piece&) const override {
        const double later = remaining_[date];
        if (!fixes(date) || later == 0) return {};
        return Line{(later + 1) / later, -1 / later};
    }

    int readings() const override { return static_cast<int>(parts_.size()); }

    Reading reading(int index, int date, double sum) const override {
        const Knot& part = parts_[index];
        const double needed = (count_ * part.strike - sum) / remaining_[date];
        if (remaining_[date] == 0 || !(needed > 0)) return {};
        if (part.kink == 0) return {1, needed, -part.jump};
        return {0, needed, part.kink * needed / count_};
    }

    Line line(int date, double sum) const override {
        const double paid = discounted(date, {1, 0}).constant;
        if (remaining_[date] == 0) return {paid * payoff_(sum / count_), 0};
        return {paid * right_((sum - forgone_[date]) / count_),
                paid * right_.slope * forwards_[date] / count_};
    }

  private:
    Average(const char* name, const Life& life, const AsianTerms& terms, const Polyline& payoff)
        : Contract(name, life, terms.later ? terms.dates : std::vector{life.expiry},
                   size_of(payoff, life.timeline.spot[0])),
          terms_(terms),
          count_(static_cast<double>((terms.later ? dates().size() : 0) + terms.today +
                                     terms.fixed.size())),
          payoff_(payoff),
          right_(payoff.right()),
          remaining_(expiry() + 1),
          forwards_(expiry() + 1),
          forgone_(expiry() + 1) {
        for (const Knot& knot : payoff.knots) {
            if (knot.kink != 0) parts_.push_back({knot.strike, knot.kink, 0});
            if (knot.jump != 0) parts_.push_back({knot.strike, 0, knot.jump}), jumps_ = true;
        }
        for (int date = expiry(); date-- > 0;) {
            const double growth = timeline_.log_discount[date] - timeline_.log_discount[date + 1] -
                                  timeline_.yield(date, date + 1);
            remaining_[date] = remaining_[date + 1] + fixes(date + 1);
            forwards_[date] = std::exp(growth) * (forwards_[date + 1] + fixes(date + 1));
            forgone_[date] = forgone_[date + 1] +
                             timeline_.cash(date + 1) * (forwards_[date + 1] + fixes(date + 1));
            growth_ += std::abs(growth);
        }
    }

    bool fixes(int date) const { return terms_.later && listed(date); }

    /// A fixing at the level s = exp(y), with `later` fixings after it, multiplies the mean that
    /// is needed by (later + 1 − s) / later. So too the put's value, but not the digital's.
    static void fix(const Axis& axis, double later, bool put, Curve& curve) {
        const Curve after = curve;
        for (int point = 0; point < axis.size; ++point) {
            const double ratio = (later + 1 - axis.levels[point]) / later, weight = put ? ratio : 1;
            const double y = ratio > 0 ? axis[point] - std::log(ratio) : kInfinity;
            const Interpolation at(axis, y);
            curve.value[point] = at.inside() ? weight * at(after.value.data())
                                 : y < 0     ? weight * after.left(axis.levels[point] / ratio)
                                             : 0;
            if (!curve.risk.empty())
                curve.risk[point] = at.inside() ? square(weight) * at(after.risk.data()) : 0;
        }
        const double share = after.left.constant / later;
        if (put) curve.left = {after.left.constant + share, after.left.slope - share};
    }

    AsianTerms terms_;
    double count_;
    Polyline payoff_;
    Line right_;
    std::vector<Knot> parts_;  // each a kink or a jump
    bool jumps_ = false;
    std::vector<double> remaining_;  // by date: the fixings after it
    std::vector<double> forwards_;   // by date: the sum of their forward prices, over the price
    std::vector<double> forgone_;    // by date: what cash dividends take from those forward prices
    double growth_ = 0;              // the most by which a forward price can differ, in logarithms
};

class AsianClaim final : public PathClaim {
  public:
    explicit AsianClaim(AsianTerms given) : PathClaim("Asian", nullptr), terms(std::move(given)) {}

    void check_assets(int assets) const override {
        terms.payoff->check_assets(assets);
        if (terms.fixed.size() % assets != 0 || (terms.columns != 0 && terms.columns != assets))
            fail("Asian's fixed does not fit ", assets, assets == 1 ? " asset" : " assets",
                 ": give a row per fixing, with a price per asset");
    }
    bool remembers_flag() const override { return false; }
    std::unique_ptr<Contract> bind(const Life& life) const override {
        return std::make_unique<Average>("Asian", life, terms);
    }

    AsianTerms terms;
};

}  // namespace

const AsianTerms* asian_terms(const Claim& claim) {
    const auto* asian = dynamic_cast<const AsianClaim*>(&claim);
    return asian ? &asian->terms : nullptr;
}

std::shared_ptr<const Claim> asian_claim(const Payoff& payoff, const Dates& dates,
                                         const std::vector<double>& fixed, int columns) {
    for (const double price : fixed) require_positive("an entry of fixed", price);
    Dates later = dates;
    const auto zeros = dates ? std::count(dates->begin(), dates->end(), 0) : 0;
    if (zeros > 1) fail("Asian's dates has 0 twice: list each step once");
    if (zeros > 0) later->erase(std::find(later->begin(), later->end(), 0));
    if (dates && dates->empty() && fixed.empty())
        fail("Asian's dates is empty, and so is fixed: list at least one step, or leave it out");
    if (later && !later->empty() && *std::min_element(later->begin(), later->end()) < 0)
        fail("Asian's dates has ", *std::min_element(later->begin(), later->end()),
             ": give steps from 0 to the expiry, and earlier prices as fixed");
    AsianTerms terms{{}, {}, fixed, columns, zeros > 0, !later || !later->empty()};
    if (terms.later) terms.dates = checked_dates("Asian", later);
    return around("Asian", Access::open(payoff), [&](std::shared_ptr<const Claim> inner) {
        terms.payoff = std::move(inner);
        return std::make_shared<AsianClaim>(terms);
    });
}

}  // namespace detail

Asian::Asian(const Payoff& payoff, const Dates& dates, const std::vector<double>& fixed)
    : Payoff(detail::asian_claim(payoff, dates, fixed)) {}

}  // namespace quadhedge
