#include "payoffs/schedule.hpp"

#include <algorithm>
#include <map>

#include "access.hpp"
#include "numerics/checks.hpp"

namespace quadhedge {
namespace detail {
namespace {

class BookClaim final : public Claim {
  public:
    explicit BookClaim(std::vector<DatedTerm> dated_terms) : dated_terms_(std::move(dated_terms)) {}

    void check_assets(int assets) const override {
        for (const DatedTerm& dated : dated_terms_) dated.claim->check_assets(assets);
    }

    /// What is paid, where all of it is paid on one date.
    void evaluate(std::size_t count, int assets, const double* prices, double* out) const override {
        std::vector<double> part(count);
        std::fill_n(out, count, 0.0);
        for (const DatedTerm& dated : dated_terms_) {
            dated.claim->evaluate(count, assets, prices, part.data());
            if (dated.date != dated_terms_[0].date)
                fail(
                    "the payoff has terms of several dates, so it is no function of one date's "
                    "price: solve it, and replay the hedge on a path to see what it pays");
            for (std::size_t i = 0; i < count; ++i) out[i] += dated.factor * part[i];
        }
    }

    std::optional<Level> level() const override { return common_level(dated_terms_); }

    bool serial() const override {
        return std::any_of(dated_terms_.begin(), dated_terms_.end(),
                           [](const DatedTerm& dated) { return dated.claim->serial(); });
    }

    const std::vector<DatedTerm>* dated_terms() const override { return &dated_terms_; }

  private:
    std::vector<DatedTerm> dated_terms_;
};

}  // namespace

std::vector<DatedTerm> dated_terms_of(const std::shared_ptr<const Claim>& claim) {
    return claim->dated_terms() ? *claim->dated_terms() : std::vector<DatedTerm>{{1, {}, claim}};
}

std::shared_ptr<const Claim> book_claim(std::vector<DatedTerm> dated_terms) {
    return std::make_shared<BookClaim>(std::move(dated_terms));
}

std::shared_ptr<const Claim> dated_claim(const std::shared_ptr<const Claim>& claim, int date) {
    if (date < 1 || date > max_steps)
        fail("a payoff's date is ", date, ": give a step from 1 to ", max_steps,
             date == 0 ? ", since date 0 is today" : "");
    std::vector<DatedTerm> dated_terms = dated_terms_of(claim);
    for (DatedTerm& dated : dated_terms) {
        if (dated.date.value_or(date) != date)
            fail("a term of the payoff is dated ", *dated.date, " already, so it cannot be dated ",
                 date, ": date each term once, and then add them");
        dated.date = date;
    }
    return book_claim(std::move(dated_terms));
}

Schedule::Schedule(const std::shared_ptr<const Claim>& claim, int steps) {
    if (claim->plain()) {
        payments.push_back({steps, claim});
        return;
    }
    std::map<int, std::vector<Term>> by_date;
    for (const DatedTerm& dated : dated_terms_of(claim)) {
        const int date = dated.date.value_or(steps);
        if (date > steps)
            fail("a term of the payoff is dated ", date, ", after the last date, ", steps,
                 ": raise steps and maturity to reach it");
        if (dated.claim->on_path()) {
            contracts.push_back({dated.factor, date, dated.claim});
        } else {
            by_date[date].push_back({dated.factor, dated.claim});
        }
    }
    for (auto& [date, terms] : by_date) payments.push_back({date, sum_claim(std::move(terms))});
}

const Claim* Schedule::on(int date) const {
    const auto found = std::lower_bound(payments.begin(), payments.end(), date,
                                        [](const Payment& p, int at) { return p.date < at; });
    return found != payments.end() && found->date == date ? found->claim.get() : nullptr;
}

std::shared_ptr<const Claim> Schedule::european(int steps) const {
    if (payments.empty()) return polyline_claim({});
    if (payments[0].date == steps) return payments[0].claim;
    std::vector<DatedTerm> dated_terms;
    for (const Payment& payment : payments) dated_terms.push_back({1, payment.date, payment.claim});
    return book_claim(std::move(dated_terms));
}

}  // namespace detail

Payoff Payoff::at(int step) const { return Payoff(detail::dated_claim(claim_, step)); }

}  // namespace quadhedge
