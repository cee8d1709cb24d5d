// A claim is fitted in parts, whose values add up: its payments, and each contract on the path.
//
// After a date's payments, a part's value is a weighted sum of a few fitted functions. What a path
// remembers gives the weights, and the point at which the functions are read.
#pragma once

#include "solvers/regression/design.hpp"

namespace quadhedge::detail::regression {

/// [function]
using Functions = std::vector<FittedValue>;
/// [date][regime], for the dates before the part's last.
using FittedValues = std::vector<std::vector<Functions>>;

/// What up to kLanes paths remember. The lanes beyond them repeat the last.
struct Memories {
    double operator()(std::size_t lane, std::size_t slot = 0) const {
        return first[std::min(lane, count - 1) * stride + slot];
    }

    const double* first;
    std::size_t stride, count;
};

/// Which slopes come with a value: FittedValue::value_and_exposure or value_and_gradient.
using Reader = Tile (FittedValue::*)(Point, Tile*) const;

/// A tile of one-step draws, from the sites of `date`.
struct Arrival {
    /// The next date's fit of a function, in the regime that each draw reached.
    Tile later(int function, Point point) const;

    int date;
    const Sites& sites;
    std::size_t tile;  ///< of the sites
    Point next;        ///< the sites' first coordinates, each grown as its asset's price
    const Tile& regimes;
    const FittedValues& fitted;
};

/// What a function is worth on arrival: `value`, plus `share` times the payoff that is due.
struct Worth {
    Tile value, share;
};

class Part {
  public:
    virtual ~Part() = default;

    /// The numbers that a path must remember.
    virtual std::size_t slots() const { return 0; }
    virtual void start(const double* /*spot*/, double* /*memory*/) const {}
    /// Whether something can happen on this date, which is after date 0.
    virtual bool acts(int date) const = 0;
    /// Takes in `count` rows of the prices of such a date, and writes what is paid.
    virtual void observe(int date, std::size_t count, const double* prices, double* memory,
                         std::size_t stride, double* paid) const = 0;
    /// Whether what is owed on this date depends on earlier prices.
    virtual bool needs_past(int /*date*/) const { return false; }

    /// The date from which nothing is left to fit.
    virtual int last() const = 0;
    /// On a date before the last. Date 0 has one at most, with a weight of 1.
    virtual int functions(int /*date*/) const { return 1; }
    /// Whether this date puts a kink or a jump into the value, where the next date put none.
    virtual bool reshapes(int date) const = 0;
    /// The function of the next date that is most like this one.
    virtual std::optional<int> successor(int date, int function) const;
    /// A first guess at a function, from its successor if it has one.
    virtual FittedValue guess(const Design& design, int date, const FittedValue* successor) const;
    /// Turns prices into the sites at which a function is fitted.
    virtual void locate(const Design&, int /*date*/, int /*function*/, Sites&) const {}
    /// Where a search for the best or the worst asset starts, so many `steps` before a kink.
    virtual ExtremeStart extreme_start(const Design& design, int steps) const {
        return design.extreme_start(steps);
    }
    /// The payoff that can fall due on this date, or null.
    virtual const Claim* due(int date) const = 0;
    /// Where a payoff is due, writes what it is a function of, over the spot, to `ends` [asset].
    virtual Worth arrive(int function, const Arrival& arrival, Tile* ends) const = 0;
    /// The money in which its errors are judged: the spot, for an option on one share.
    virtual double size(const Design& design) const = 0;

    /// The value at these prices. Adds `factor` times its slopes in their logs to `money` [asset].
    virtual Tile read(int date, const Functions& functions, Point prices, Memories memories,
                      Reader reader, double factor, Tile* money) const = 0;

  protected:
    explicit Part(const Timeline& timeline) : timeline_(timeline) {}

    /// The linear function nearest to the payoff of this date's prices.
    FittedValue linear_part(const Design& design, int date, const Claim& claim) const;
    /// A guess for `date` from the next one. It is exact for cash and shares.
    FittedValue one_step_earlier(FittedValue fitted_value, int date) const;
    /// The payoff's largest change for a relative change in this date's prices.
    double payoff_size(const Design& design, int date, const Claim& claim) const;

    const Timeline& timeline_;
};

// Each refers to the timeline, which must outlive it.
std::unique_ptr<Part> payments_part(const Timeline& timeline, std::vector<Payment> payments);
std::unique_ptr<Part> staged_part(const Timeline& timeline, const DatedTerm& contract);
std::unique_ptr<Part> mean_part(const Timeline& timeline, const DatedTerm& contract);

/// The payoff at `s` [tile][asset], the prices over those of date 0. A user's function is called on
/// this thread only.
Tiles payoffs(const Timeline& timeline, const Claim& claim, const Tiles& s);

/// Writes the prices [path][asset] of so many `tiles` of `s` [tile][asset].
void to_rows(const Timeline& timeline, std::size_t tiles, const Tile* s, double* prices);

}  // namespace quadhedge::detail::regression
