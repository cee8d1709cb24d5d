// Payoffs with dates: a book, taken apart into what is paid when.
#pragma once

#include <optional>

#include "payoffs/claim.hpp"

namespace quadhedge::detail {

/// factor × claim, which expires on `date`, or else at the horizon. The claim is a function of
/// that date's prices or a contract on the path, and never a book itself.
struct DatedTerm {
    double factor;
    std::optional<int> date;
    std::shared_ptr<const Claim> claim;
};

std::vector<DatedTerm> dated_terms_of(const std::shared_ptr<const Claim>& claim);
/// The sum of at least one term.
std::shared_ptr<const Claim> book_claim(std::vector<DatedTerm> dated_terms);
/// `claim`, to expire on `date`. Fails if some of it has another date already.
std::shared_ptr<const Claim> dated_claim(const std::shared_ptr<const Claim>& claim, int date);

/// A function of the prices of `date`, paid on that date.
struct Payment {
    int date;
    std::shared_ptr<const Claim> claim;
};

struct Schedule {
    /// Fails on a date after the horizon.
    Schedule(const std::shared_ptr<const Claim>& claim, int steps);

    /// The payment of this date, or null.
    const Claim* on(int date) const;
    /// The payments alone as a claim, which is a plain one if all is paid at the horizon.
    std::shared_ptr<const Claim> european(int steps) const;

    /// By ascending, distinct date. Each is a polyline where all its terms are.
    std::vector<Payment> payments;
    /// Each has its date.
    std::vector<DatedTerm> contracts;
};

}  // namespace quadhedge::detail
