// KnockOut and KnockIn, of a payoff or of any contract with a finite memory.
#include <algorithm>

#include "access.hpp"
#include "numerics/checks.hpp"
#include "payoffs/linearise.hpp"
#include "payoffs/schedule.hpp"
#include "payoffs/stages.hpp"
#include "quadhedge/contracts.hpp"

namespace quadhedge {
namespace detail {
namespace {

struct BarrierTerms {
    const char* name;
    const char* watched;  // in an error
    bool knocks_in;
    double below, above, rebate;
    std::vector<int> dates;  // empty for all
};

/// A payoff that is paid at expiry, whatever the path.
class AtExpiry final : public Stages {
  public:
    explicit AtExpiry(std::shared_ptr<const Claim> payoff) : payoff_(std::move(payoff)) {}

    int count() const override { return 1; }
    bool ends_early() const override { return false; }
    Outcomes outcomes(int, int date, int expiry) const override {
        return {date < expiry ? Outcome{0, 0} : Outcome{0, {}, {}, true}};
    }
    const Claim* payoff() const override { return payoff_.get(); }
    double size() const override { return 0; }

  private:
    std::shared_ptr<const Claim> payoff_;
};

/// It has the stages of the contract inside, and a knock-in has them again for after the hit. That
/// contract runs from date 0 in either case, so a knock-in and a knock-out add up to it.
class Barrier final : public Stages {
  public:
    Barrier(BarrierTerms terms, std::shared_ptr<const Stages> inner)
        : terms_(std::move(terms)), inner_(std::move(inner)) {}

    int count() const override { return (1 + terms_.knocks_in) * inner_->count(); }
    bool ends_early() const override { return !terms_.knocks_in || inner_->ends_early(); }
    const Claim* payoff() const override { return inner_->payoff(); }
    double size() const override {
        return inner_->size() + size_of({{}, {{1, 0, terms_.rebate}}}, 1);
    }

    Outcomes outcomes(int stage, int date, int expiry) const override {
        const int inside = inner_->count();
        Outcomes untouched = inner_->outcomes(stage % inside, date, expiry);
        Outcomes touched{{0, {}, {terms_.rebate, 0}}};
        if (terms_.knocks_in) {
            touched = untouched;
            for (Outcome& outcome : touched)
                if (outcome.next) *outcome.next += inside;
            if (stage >= inside) return touched;
            for (Outcome& outcome : untouched)
                outcome = {outcome.from, outcome.next, {date == expiry ? terms_.rebate : 0, 0}};
        }
        if (!watches(date)) return untouched;
        overwrite(touched, std::nextafter(terms_.below, kInfinity) * (terms_.below > 0),
                  terms_.above, untouched);
        return touched;
    }

    void check(int expiry, double level) const override {
        inner_->check(expiry, level);
        check_expiry(terms_.name, terms_.dates, expiry);
        const bool low = terms_.below > 0 && level <= terms_.below;  // a spread can be negative
        if (terms_.dates.empty() && (low || level >= terms_.above))
            fail(terms_.watched, " is ", level, ", at or past ", terms_.name, "'s barrier ",
                 low ? "below, " : "above, ", low ? terms_.below : terms_.above,
                 ", so it has knocked ",
                 terms_.knocks_in ? "in: hedge the plain payoff" : "out: nothing is left to hedge",
                 ", or check which side the barrier is on");
    }

  private:
    bool watches(int date) const {
        return terms_.dates.empty() ||
               std::binary_search(terms_.dates.begin(), terms_.dates.end(), date);
    }

    BarrierTerms terms_;
    std::shared_ptr<const Stages> inner_;
};

/// A barrier is linear in what it holds. So each contract inside gets one of its own, and the
/// plain terms share another, which pays the rebate.
std::shared_ptr<const Claim> around_each(const BarrierTerms& terms,
                                         const std::shared_ptr<const Claim>& payoff) {
    const std::vector<DatedTerm> dated_terms = dated_terms_of(payoff);
    const std::optional<int> expiry = common_date(terms.name, dated_terms);
    BarrierTerms no_rebate = terms;
    no_rebate.rebate = 0;
    std::vector<Term> plain, parts;
    for (const DatedTerm& dated : dated_terms) {
        const PathClaim* inner = dated.claim->on_path();
        if (!inner) {
            plain.push_back({dated.factor, dated.claim});
            continue;
        }
        if (!inner->stages())
            fail(terms.name, " of ", inner->name(),
                 " cannot be solved: give it a payoff of the price, a barrier or an Autocall");
        parts.push_back(
            {dated.factor,
             staged_claim(text(terms.name, " of ", inner->name()),
                          std::make_shared<Barrier>(no_rebate, inner->stages()), payoff)});
    }
    if (!plain.empty() || terms.rebate != 0) {
        const auto paid = std::make_shared<AtExpiry>(sum_claim(std::move(plain)));
        parts.push_back(
            {1, staged_claim(terms.name, std::make_shared<Barrier>(terms, paid), payoff)});
    }
    const auto whole = sum_claim(std::move(parts));
    return expiry ? dated_claim(whole, *expiry) : whole;
}

std::shared_ptr<const Claim> barrier(const char* name, bool knocks_in, const Payoff& payoff,
                                     std::optional<double> below, std::optional<double> above,
                                     double rebate, const Dates& dates) {
    if (!below && !above) fail(name, " has no barrier: give below, above or both");
    const BarrierTerms terms{name,
                             Access::open(payoff)->level() ? "the level at spot" : "spot",
                             knocks_in,
                             below ? require_positive("below", *below) : 0,
                             above ? require_positive("above", *above) : kInfinity,
                             require_finite("rebate", rebate),
                             checked_dates(name, dates)};
    if (terms.below >= terms.above)
        fail(name, " has below=", terms.below, " and above=", terms.above,
             ", so every price is past a barrier: give below the lower price");
    return around_each(terms, Access::open(payoff));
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
