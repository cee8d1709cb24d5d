// The claim that is hedged and the instruments that hedge it, each solved on its own.
#pragma once

#include "hedging/solution.hpp"

namespace quadhedge::detail {

/// A bit for each barrier or right to exercise among all the claims, set once it has been used.
using Flags = unsigned;

/// Claim 0 is the one hedged. Queries here come without memory, since the flags stand for it.
class TradedClaims {
  public:
    /// Fails on a contract that remembers more than a flag.
    explicit TradedClaims(Solutions solutions);

    int count() const { return static_cast<int>(solutions_.size()); }
    const Solution& operator[](int claim) const { return *solutions_[claim]; }
    const Timeline& timeline() const { return solutions_[0]->problem().timeline; }
    /// All the flags lie below this.
    Flags flag_count() const { return Flags{1} << first_flag_.back(); }
    /// Whether a claim can pay, or change its flags, on this date.
    bool acts(int date) const { return acts_[date]; }
    /// Whether a user's function must be called from one thread.
    bool serial() const;

    /// Before maturity. Returns how many points lie outside the range that the claim's solve
    /// covers.
    std::size_t evaluate(int claim, Query at, const Flags* flags, const Answer& answer) const;
    /// Takes in the prices of a date after 0, and moves the flags on. Writes [claim][point] what
    /// each claim pays, and what it is worth after that.
    void arrive(Query at, Flags* flags, double* paid, double* value) const;
    /// The flags from the earlier prices, as by Solution::recall.
    void recall(Query at, const double* past, std::size_t stride, Flags* flags) const;

  private:
    /// Points `at` to the claim's memory, which lives in the result.
    std::vector<double> remember(int claim, const Flags* flags, Query& at) const;
    void raise(int claim, const Query& at, Flags* flags) const;

    Solutions solutions_;
    std::vector<int> first_flag_{0};  // by claim, and then the count
    std::vector<char> acts_;
};

}  // namespace quadhedge::detail
