#include "payoffs/contract.hpp"

#include <algorithm>
#include <numeric>

#include "models/linear_part.hpp"
#include "numerics/checks.hpp"
#include "payoffs/schedule.hpp"

namespace quadhedge::detail {

Contract::Contract(const char* name, const Life& life, const std::vector<int>& dates, double size)
    : timeline_(life.timeline),
      expiry_(life.expiry),
      size_(size),
      dates_(dates),
      acts_(expiry_ + 1) {
    if (dates_.empty()) {
        dates_.resize(expiry_);
        std::iota(dates_.begin(), dates_.end(), 1);
    }
    check_expiry(name, dates_, expiry_);
    for (const int date : dates_) acts_[date] = 1;
    acts_[expiry_] = 1;
    for (int date = 0; date <= expiry_; ++date) {
        forward_cash_.push_back(timeline_.forward_cash(date, expiry_));
        at_expiry_.push_back(
            {cash_needed(timeline_, date, expiry_), shares_needed(timeline_, 0, date, expiry_)});
    }
}

double Contract::scale(int) const { return reading(0, 0, start(timeline_.spot[0])).scale; }

bool Contract::listed(int date) const {
    return date < expiry_ ? acts_[date] != 0 : date == dates_.back();
}

int Contract::longest_gap(const std::vector<int>& dates) const {
    int gap = std::max(dates.front(), expiry_ - dates.back());
    for (std::size_t i = 1; i < dates.size(); ++i) gap = std::max(gap, dates[i] - dates[i - 1]);
    return gap;
}

Line Contract::discounted(int date, const Line& payment) const {
    return {payment(-forward_cash_[date]) * at_expiry_[date].constant,
            payment.slope * at_expiry_[date].slope};
}

void PathClaim::check_assets(int assets) const {
    if (assets != 1)
        fail(name_, " is on one asset, but there are ", assets,
             ": use a model of one asset, or solve_tree for a claim on several paths");
    if (european_) european_->check_assets(1);
}

void PathClaim::evaluate(std::size_t, int, const double*, double*) const {
    fail(name_,
         " depends on the path, so it is no function of the final price: solve it, and replay the "
         "hedge on a path to see what it pays");
}

std::vector<int> checked_dates(const char* name, const std::optional<std::vector<int>>& dates,
                               const char* argument) {
    if (!dates) return {};
    std::vector<int> sorted = *dates;
    std::sort(sorted.begin(), sorted.end());
    if (sorted.empty())
        fail(name, "'s ", argument, " is empty: list at least one step, or leave it out");
    if (sorted.front() < 1)
        fail(name, "'s ", argument, " has ", sorted.front(), ": give steps from 1 to the expiry");
    if (const auto twice = std::adjacent_find(sorted.begin(), sorted.end()); twice != sorted.end())
        fail(name, "'s ", argument, " has ", *twice, " twice: list each step once");
    return sorted;
}

void check_expiry(const char* name, const std::vector<int>& dates, int expiry,
                  const char* argument) {
    if (!dates.empty() && dates.back() > expiry)
        fail(name, "'s ", argument, " has ", dates.back(),
             ", after its expiry: give steps from 1 to ", expiry);
}

std::optional<int> common_date(const char* name, const std::vector<DatedTerm>& terms) {
    for (const DatedTerm& dated : terms)
        if (dated.date != terms[0].date)
            fail(name, "'s payoff has terms of several dates: make a ", name,
                 " of each, and add them");
    return terms[0].date;
}

std::shared_ptr<const Claim> around(const char* name, const std::shared_ptr<const Claim>& payoff,
                                    const Wrap& wrap) {
    const std::vector<DatedTerm> dated_terms = dated_terms_of(payoff);
    std::vector<Term> terms;
    for (const DatedTerm& dated : dated_terms) {
        if (const PathClaim* inner = dated.claim->on_path())
            fail(name, " of ", inner->name(),
                 " cannot be solved: give it a payoff of the price, such as a call or a put");
        terms.push_back({dated.factor, dated.claim});
    }
    const std::optional<int> expiry = common_date(name, dated_terms);
    const auto whole = wrap(sum_claim(std::move(terms)));
    return expiry ? dated_claim(whole, *expiry) : whole;
}

}  // namespace quadhedge::detail
