// A checked Setup: the dates, the discounting and the starting point.
#pragma once

#include "models/dynamics.hpp"

namespace quadhedge::detail {

/// The share of itself that a price keeps when it is under the cash that it should pay. It is not
/// zero, so that the price still has a logarithm, and the fall can be undone.
inline constexpr double kExhausted = 1e-12;

/// The price once `cash` has been paid out of it, and the inverse of that.
inline double ex_dividend(double price, double cash) {
    return std::fmax(price - cash, kExhausted * price);
}
inline double cum_dividend(double price, double cash) {
    return std::fmin(price + cash, price / kExhausted);
}

struct Timeline {
    Timeline(const Dynamics& dynamics, const Setup& setup);

    /// The moves of the model from date 0 to maturity.
    int total_moves() const { return steps * moves; }
    double discount(int date) const { return std::exp(log_discount[date]); }
    /// The yearly dividend yield from date `step` to the next.
    double dividend_at(int step, int asset) const {
        return dividend_by_step.empty() ? dividend[asset] : dividend_by_step[step];
    }
    /// The logarithm of the shares that one grows to between two dates, by reinvested dividends.
    double yield(int from, int to, int asset = 0) const;
    /// Over one move between dates `step` and `step + 1`, the price's log-return is the model's
    /// return plus this.
    double carry(int step, int asset) const {
        return in_excess ? (rate[step] - dividend_at(step, asset)) * dt : 0;
    }
    /// Over the same move, 1 + ξ is exp(the model's return plus this): the discounted growth of
    /// money held in the asset, with its dividends reinvested.
    double shift(int step, int asset) const {
        return in_excess ? 0 : (dividend_at(step, asset) - rate[step]) * dt;
    }
    /// The sum of that carry over all the moves from date 0 to `date`.
    double carried(int date, int asset) const {
        return in_excess ? -log_discount[date] - yield(0, date, asset) : 0;
    }

    /// The cash by which the price falls on a date, after the step's last move.
    double cash(int date) const { return on(cash_dividends, date); }
    /// The sum of those after date `from`, up to and including `to`.
    double cash(int from, int to) const;
    /// How much lower the forward price for `to` is for them.
    double forward_cash(int from, int to) const;
    /// The variance of the earnings jump in the last move before a date.
    double jump_variance(int date) const { return square(on(earnings, date)); }
    /// The sum of those after date `from`, up to and including `to`.
    double jump_variance(int from, int to) const;

    /// The same timeline with `date` as its last date.
    Timeline until(int date) const;
    /// The dates, the spot, the rates, the dividends and the earnings, for a solve under another
    /// model.
    Setup setup() const;

    int assets;
    int steps;
    int moves = 1;  ///< of the model, in one step
    double maturity;
    double dt;  ///< years in one move
    bool in_excess;
    std::vector<double> spot;
    std::vector<double> dividend;          ///< per asset, as a mean over the steps
    std::vector<double> dividend_by_step;  ///< empty unless one asset's differs by step
    std::vector<double> log_yield;         ///< the running sum of those, at each date
    std::vector<double> rate;              ///< per step
    std::vector<double> log_discount;      ///< ln β at each date
    std::vector<double> state;
    double memory_budget;
    ByStep cash_dividends, earnings;  ///< without zeros

  private:
    static double on(const ByStep& amounts, int date) {
        const auto found = amounts.find(date);
        return found == amounts.end() ? 0 : found->second;
    }
};

}  // namespace quadhedge::detail
