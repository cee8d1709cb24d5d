// A contract with a finite memory, stated by its rules alone.
//
// On any date it is in one of a few stages, such as "knocked in, with two coupons missed". A date's
// level, which for one asset is the price, decides what is paid and which stage comes next. Paths,
// backward passes and nesting all follow from those rules, so a new note needs only them.
#pragma once

#include "payoffs/contract.hpp"

namespace quadhedge::detail {

/// What a date does at the levels from `from` on, up to the next outcome's.
struct Outcome {
    double from;
    /// Nothing if the contract ends, as it must at expiry.
    std::optional<int> next;
    /// Paid at once, as a line in the level.
    Line cash{};
    /// Whether the contract's payoff is paid too. Only at expiry.
    bool pays_payoff = false;
    /// Whether the issuer calls the contract.
    bool called = false;
};

/// In ascending order, the first from 0.
using Outcomes = std::vector<Outcome>;

class Stages {
  public:
    virtual ~Stages() = default;

    /// Stage 0 is that of date 0.
    virtual int count() const = 0;
    /// Whether it can end before its expiry.
    virtual bool ends_early() const = 0;
    /// On a date from 1 to `expiry`.
    virtual Outcomes outcomes(int stage, int date, int expiry) const = 0;
    /// Fails if the terms make no sense with this expiry, from this level at date 0.
    virtual void check(int /*expiry*/, double /*level*/) const {}
    /// The function of the last prices that `pays_payoff` stands for, or null.
    virtual const Claim* payoff() const { return nullptr; }
    /// The money in which the numerical errors of its `cash` are judged.
    virtual double size() const = 0;
};

/// The rules over one life, as tables by date from 0 to the expiry.
struct Rulebook {
    Rulebook(const Stages& stages, int expiry);

    /// A date's outcomes, left empty for the stages that no path can be in.
    std::vector<Outcomes> possible(int date) const;

    std::vector<std::vector<Outcomes>> by_date;  ///< then by stage
    std::vector<std::vector<char>> reached;      ///< [date][stage]: after that date's outcome
    std::vector<int> dates;                      ///< on which something can happen
    int first_change;                            ///< the first on which a path can leave its stage
};

/// The lowest level that counts as over `level`, and the lowest that counts as at it. A product of
/// decimals, such as 0.7 × 540, can miss the price that it stands for by rounding.
inline double just_over(double level) { return level * (1 + 1e-15); }
inline double just_under(double level) { return level * (1 - 1e-15); }

/// The outcome that holds at `level`.
inline const Outcome& outcome_at(const Outcomes& outcomes, double level) {
    std::size_t place = 0;
    for (std::size_t later = 1; later < outcomes.size(); ++later)
        place += level >= outcomes[later].from;
    return outcomes[place];
}

/// Replaces the outcomes at the levels from `from` up to `to` with those that `others` has there.
void overwrite(Outcomes& outcomes, double from, double to, const Outcomes& others);

/// The rules as a payoff. A path's memory is its stage, or count() once the contract has ended.
/// It is on the assets of `underlying`, and on several of them it has that payoff's level.
std::shared_ptr<const Claim> staged_claim(std::string name, std::shared_ptr<const Stages> stages,
                                          std::shared_ptr<const Claim> underlying);

/// What the rules of such a payoff apply to, on so many assets.
Level level_of(const Claim& staged, int assets);

}  // namespace quadhedge::detail
