// One call or put under Black-Scholes, as the methods that value it see it.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace quadhedge::detail {

struct CashDividend {
    double years;
    double cash;
};

/// In order of date. Each is in the future, and above zero.
using CashSchedule = std::vector<CashDividend>;

/// A day with more than its share of an option's variance, as on earnings.
struct BusyDay {
    double years;  ///< until its end
    double extra;  ///< the years of ordinary days that it adds
};

inline constexpr double kCalendarDay = 1.0 / 365;

/// Dates closer than this many years are the same.
inline constexpr double kSameMoment = 1e-9;

struct VanillaOption {
    double sign;  ///< 1 for a call, −1 for a put
    double spot, strike, years, volatility, rate, dividend;
    bool american;

    double deviation() const { return volatility * std::sqrt(years); }
    double intrinsic() const { return std::max(sign * (spot - strike), 0.0); }
    /// Whether the price falls by this dividend before the option is settled.
    bool sees(const CashDividend& paid) const { return paid.years <= years + kSameMoment; }
    bool sees_any(const CashSchedule& cash) const { return !cash.empty() && sees(cash.front()); }
    /// The yields of what exercise brings and of what it gives up.
    double yield_gained() const { return sign > 0 ? dividend : rate; }
    double yield_lost() const { return sign > 0 ? rate : dividend; }
    /// Whether exercise can pay at other moments than just before an ex-date, beyond rounding.
    bool exercised_for_yield() const {
        return american && (yield_gained() - std::min(yield_lost(), 0.0)) * years > 1e-15;
    }
    bool same_dynamics(const VanillaOption& other) const {
        return sign == other.sign && years == other.years && volatility == other.volatility &&
               rate == other.rate && dividend == other.dividend && american == other.american;
    }
};

/// Some options of a list, and their places in it.
struct OptionSubset {
    void add(const VanillaOption& option, std::size_t place) {
        options.push_back(option);
        places.push_back(place);
    }

    std::vector<VanillaOption> options;
    std::vector<std::size_t> places;
};

/// Vega is per unit of volatility, and theta per year.
struct Valuation {
    double price = 0, delta = 0, gamma = 0, vega = 0, theta = 0;
};

/// Theta by the Black-Scholes equation, which holds wherever the option is kept.
inline double theta_if_kept(const VanillaOption& o, const Valuation& v) {
    const double move = o.volatility * o.spot;
    return o.rate * v.price - (o.rate - o.dividend) * o.spot * v.delta -
           move * (move * v.gamma) / 2;
}

inline Valuation exercised_now(const VanillaOption& o) { return {o.intrinsic(), o.sign}; }

/// What a batch of options shares.
struct PricingTerms {
    CashSchedule cash;
    /// Errors of about 1e-5 of the spot will do, where they would be 1e-6.
    bool rough = false;
    /// In order of date. They leave each option's total variance as it is. For prices alone.
    std::vector<BusyDay> busy_days = {};
};

}  // namespace quadhedge::detail
