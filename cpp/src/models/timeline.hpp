// A checked Setup: the dates, the discounting and the starting point.
#pragma once

#include "models/dynamics.hpp"

namespace quadhedge::detail {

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
    /// The same timeline with `date` as its last date.
    Timeline until(int date) const;
    /// The dates, the spot, the rates and the dividends, for a solve under another model.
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
};

}  // namespace quadhedge::detail
