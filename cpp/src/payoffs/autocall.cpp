// The autocallable note. It remembers whether it has knocked in, and when it last paid a coupon.
#include <algorithm>

#include "numerics/checks.hpp"
#include "payoffs/schedule.hpp"
#include "payoffs/stages.hpp"
#include "quadhedge/contracts.hpp"

namespace quadhedge {
namespace detail {
namespace {

/// Beyond these a level or a coupon was surely given in percent or in money.
constexpr double kHighestLevel = 5, kHighestCoupon = 1;

class Note final : public Stages {
  public:
    /// `unit` is the level that stands for the initial price. `terms` has a call level per date,
    /// and its barrier dates in order.
    Note(double unit, std::vector<int> dates, double coupon, AutocallTerms terms)
        : unit_(unit),
          dates_(std::move(dates)),
          coupon_(coupon),
          terms_(std::move(terms)),
          arrears_(terms_.memory && terms_.coupon_level > 0 && coupon != 0
                       ? static_cast<int>(dates_.size())
                       : 1),
          knocks_early_(!terms_.knocked_in && terms_.barrier > 0 &&
                        !terms_.barrier_dates->empty() &&
                        terms_.barrier_dates->front() < dates_.back()) {}

    /// A stage counts the dates up to the last coupon paid, plus `arrears_` once knocked in.
    int count() const override { return (1 + knocks_early_) * arrears_; }
    bool ends_early() const override { return dates_.size() > 1; }
    double size() const override { return terms_.notional; }

    Outcomes outcomes(int stage, int date, int) const override {
        const bool knocked = terms_.knocked_in || stage >= arrears_;
        Outcomes outcomes = after_barrier(stage % arrears_, knocked, date);
        const std::vector<int>& watched = *terms_.barrier_dates;
        if (std::binary_search(watched.begin(), watched.end(), date))
            overwrite(outcomes, 0, just_over(terms_.barrier * unit_),
                      after_barrier(stage % arrears_, true, date));
        return outcomes;
    }

  private:
    Outcomes after_barrier(int paid_up, bool knocked, int date) const {
        const int first_stage = knocked && knocks_early_ ? arrears_ : 0;
        const auto found = std::lower_bound(dates_.begin(), dates_.end(), date);
        if (*found != date) return {{0, first_stage + paid_up}};
        const int index = static_cast<int>(found - dates_.begin());
        const double notional = terms_.notional;
        const auto redeem = [&](double coupons, int next) {
            Outcomes outcomes{{0, first_stage + next, {coupons, 0}}};
            if (date == dates_.back()) {
                outcomes = {{0, {}, {coupons + notional, 0}}};
                if (knocked) overwrite(outcomes, 0, unit_, {{0, {}, {coupons, notional / unit_}}});
            }
            overwrite(outcomes, just_under(terms_.call_level[index] * unit_), kInfinity,
                      {{0, {}, {coupons + notional, 0}, false, true}});
            return outcomes;
        };
        const int missed = arrears_ > 1 ? index - paid_up : 0;
        const bool first = arrears_ > 1 ? paid_up == 0 : index == 0;
        const int owed = 1 + missed + (first ? terms_.missed : 0);
        Outcomes outcomes = redeem(0, paid_up);
        overwrite(outcomes, just_under(terms_.coupon_level * unit_), kInfinity,
                  redeem(owed * coupon_ * notional, (index + 1) % arrears_));
        return outcomes;
    }

    double unit_;
    std::vector<int> dates_;
    double coupon_;
    AutocallTerms terms_;
    int arrears_;
    bool knocks_early_;
};

void check_level(const char* name, double level, bool may_be_infinite = false) {
    if (may_be_infinite && level == kInfinity) return;
    if (require_finite(name, level) < 0 || level > kHighestLevel)
        fail("Autocall's ", name, " is ", level, ": give a share of initial from 0 to ",
             kHighestLevel, ", such as 0.7 for 70%");
}

std::shared_ptr<const Claim> autocall(const std::vector<double>& initial,
                                      const std::vector<int>& dates, double coupon,
                                      AutocallTerms terms) {
    if (initial.empty()) fail("Autocall's initial is empty: give one price per asset");
    for (const double price : initial) require_positive("initial", price);
    if (dates.empty()) fail("Autocall's dates is empty: list at least its expiry");
    if (checked_dates("Autocall", dates) != dates) {
        const auto early = std::is_sorted_until(dates.begin(), dates.end());
        fail("Autocall's dates are out of order, with ", *early, " after ", early[-1],
             ": list them from the first to the expiry");
    }
    if (std::abs(require_finite("coupon", coupon)) >= kHighestCoupon)
        fail("Autocall's coupon is ", coupon,
             ": give the share of the notional that one date pays, such as 0.02 for 2%");
    if (terms.call_level.size() == 1) terms.call_level.resize(dates.size(), terms.call_level[0]);
    if (terms.call_level.size() != dates.size())
        fail("Autocall's call_level has ", entries(terms.call_level.size()), " for ", dates.size(),
             " dates: give one number, or one per date");
    for (const double level : terms.call_level) check_level("call_level", level, true);
    check_level("coupon_level", terms.coupon_level), check_level("barrier", terms.barrier);
    require_positive("notional", terms.notional);
    if (terms.missed < 0) fail("Autocall's missed is ", terms.missed, ": give a count of coupons");
    if (terms.missed > 0 && !terms.memory)
        fail("Autocall's missed is ", terms.missed,
             ", but without memory a missed coupon is lost: set memory, or leave missed out");
    std::vector<int>& watched =
        *(terms.barrier_dates = terms.barrier_dates.value_or(std::vector{dates.back()}));
    if (!watched.empty()) watched = checked_dates("Autocall", watched, "barrier_dates");
    check_expiry("Autocall", watched, dates.back(), "barrier_dates");
    // On one asset the rules are in prices, and on several in the worst ratio.
    Level worst{Level::kWorst, {}};
    for (const double price : initial) worst.weights.push_back(1 / price);
    const double unit = initial.size() == 1 ? initial[0] : 1;
    const auto note = std::make_shared<Note>(unit, dates, coupon, std::move(terms));
    const auto underlying =
        level_claim("Autocall, by its initial,", worst, polyline_claim({{0, 1}, {}}));
    return dated_claim(staged_claim("Autocall", note, underlying), dates.back());
}

}  // namespace
}  // namespace detail

Autocall::Autocall(double initial, const std::vector<int>& dates, double coupon,
                   const AutocallTerms& terms)
    : Autocall(std::vector{initial}, dates, coupon, terms) {}

Autocall::Autocall(const std::vector<double>& initial, const std::vector<int>& dates, double coupon,
                   const AutocallTerms& terms)
    : Payoff(detail::autocall(initial, dates, coupon, terms)) {}

}  // namespace quadhedge
