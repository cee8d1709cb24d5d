// Least squares with a linear cost, on candidates that are taken and put back one at a time.
//
// Taking them builds Cholesky's factor L of their correlations row by row. With g their
// correlations with the target, p their prices and y = L⁻¹ (g − p), the objective has then fallen
// by |y|² / 2.
#pragma once

#include <algorithm>

#include "optimisation/candidates.hpp"

namespace quadhedge::detail {

/// Gains closer than this share of the target's variance are equal, and the first in order wins.
inline constexpr double kTie = 1e-9;

/// What a unit of each candidate costs, on each side. Infinity forbids that side.
struct UnitCosts {
    Column buy, sell;
};

/// A candidate, and what each unit of its signed quantity is taken to cost.
struct Pick {
    int index;
    double price;
    double sign;  ///< of the quantities that truly cost that; 0 if none does
};

struct Choice {
    std::vector<Pick> picks;
    std::vector<double> quantities;
    double gain = 0;  ///< twice the fall of the objective
};

class ActiveSet {
  public:
    /// Both must outlive it.
    ActiveSet(Candidates& candidates, const UnitCosts& costs);

    std::size_t size() const { return picks_.size(); }
    double gain() const { return levels_[size()].gain; }
    /// Takes a candidate, and updates what is left of those from `from` on.
    void push(Pick pick, int from = 0);
    void pop() { picks_.pop_back(); }
    /// Makes these the ones taken.
    void take(const std::vector<Pick>& picks);

    /// What is left, beside those taken, of each candidate's covariance with the target and of its
    /// variance.
    const Column& slopes() const { return levels_[size()].slopes; }
    const Column& variances() const { return levels_[size()].variances; }
    bool is_new(int c) const { return variances()[c] > kRidge / 2; }
    /// The part of a candidate's slope that its cost does not cancel. Taking it gains the square of
    /// that, over its variance.
    double excess(int c) const {
        return std::max({slopes()[c] - costs_.buy[c], -slopes()[c] - costs_.sell[c], 0.0});
    }
    Pick on_side(int c, double sign) const {
        return {c, sign > 0 ? costs_.buy[c] : -costs_.sell[c], sign};
    }
    Pick on_best_side(int c) const { return on_side(c, slopes()[c] < 0 ? -1 : 1); }
    bool has_cost(int c) const { return costs_.buy[c] + costs_.sell[c] > 0; }

    /// The best quantities of those taken, if their prices hold.
    Choice solved() const;
    /// Whether a pick's price does not hold at its quantity.
    bool contradicts(const Choice& choice, std::size_t t) const {
        return has_cost(choice.picks[t].index) && choice.quantities[t] * choice.picks[t].sign <= 0;
    }
    /// By pick: the gain that goes if it is dropped, and the others' prices hold.
    std::vector<double> losses() const;
    /// What the ridge adds to the objective. A gain that is not well above it only spreads a
    /// quantity over candidates that move alike.
    double resolution(const Choice& choice) const;

    /// The best choice of any size, as in Lawson and Hanson's method. It stops short once it holds
    /// more than `largest`. With `fees`, a candidate enters only if it gains more than its own.
    Choice lasso(std::size_t largest, const Column* fees = nullptr);

  private:
    struct Level {
        Column factor;  // the column of L for the pick made here, continued over all candidates
        Column slopes, variances;
        double gain = 0;
    };

    Candidates& candidates_;
    const UnitCosts& costs_;
    std::vector<Level> levels_;  // by the number taken
    std::vector<Pick> picks_;
    std::size_t whole_ = 0;  // this many of the first picks were pushed from 0
};

}  // namespace quadhedge::detail
