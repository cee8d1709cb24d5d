// What solvers and simulations need of a payoff.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "payoffs/level.hpp"

namespace quadhedge::detail {

/// constant + slope × price
struct Line {
    double constant = 0;
    double slope = 0;

    double operator()(double price) const { return constant + slope * price; }
};

/// Above `strike`, adds kink × (price − strike) + jump: so many calls and digital calls.
struct Knot {
    double strike;
    double kink;
    double jump;
};

/// A piecewise linear function of one price.
struct Polyline {
    Line left;                ///< below the first knot
    std::vector<Knot> knots;  ///< by ascending, distinct strike

    /// The line that holds above the first `count` knots.
    Line after(std::size_t count) const;
    Line right() const { return after(knots.size()); }
    double operator()(double price) const;
    /// The same on positive prices, without the knots at or below zero.
    Polyline positive() const;
    /// Adds factor × other.
    void add(double factor, const Polyline& other);
};

class PathClaim;
struct DatedTerm;

class Claim {
  public:
    virtual ~Claim() = default;

    /// Fails unless the payoff is defined on this many assets.
    virtual void check_assets(int assets) const = 0;
    /// The payoffs of `count` rows of prices. Fails on a result that is not finite.
    virtual void evaluate(std::size_t count, int assets, const double* prices,
                          double* out) const = 0;
    /// The payoff's exact form, if it is known to be piecewise linear in one price.
    virtual const Polyline* polyline() const { return nullptr; }
    /// The one basket, best or worst that it is a function of, if it is known to be.
    virtual std::optional<Level> level() const { return {}; }
    /// Whether it calls a user's function, which a solve does on the calling thread only.
    virtual bool serial() const { return false; }
    /// Its parts, if it is a book: one with a date, or a sum with a contract on the path.
    virtual const std::vector<DatedTerm>* dated_terms() const { return nullptr; }
    virtual const PathClaim* on_path() const { return nullptr; }

    /// Whether it is a function of the last date's prices.
    bool plain() const { return !dated_terms() && !on_path(); }
    /// The payoff of one price.
    double operator()(double price) const {
        double paid = 0;
        evaluate(1, 1, &price, &paid);
        return paid;
    }
};

/// A user's function of `count` rows of prices at a time. `assets` is 0 if it takes any number.
using RowFunction =
    std::function<void(std::size_t count, int assets, const double* prices, double* out)>;
std::shared_ptr<const Claim> function_claim(RowFunction function, int assets = 0);

std::shared_ptr<const Claim> polyline_claim(Polyline shape);

struct Term {
    double factor;
    std::shared_ptr<const Claim> claim;
};
std::shared_ptr<const Claim> sum_claim(std::vector<Term> terms);

/// The level that all of these terms have, but for those that are cash.
template <class Terms>
std::optional<Level> common_level(const Terms& terms) {
    std::optional<Level> common;
    for (const auto& term : terms) {
        const Polyline* shape = term.claim->polyline();
        if (shape && shape->knots.empty() && shape->left.slope == 0) continue;
        const std::optional<Level> own = term.claim->level();
        if (!own || (common && !(*common == *own))) return {};
        common = own;
    }
    return common;
}

/// `inner`, a function of one price, of the level. It is called `name` in errors.
std::shared_ptr<const Claim> level_claim(const char* name, Level level,
                                         std::shared_ptr<const Claim> inner);

}  // namespace quadhedge::detail
