// Black-Scholes prices, Greeks and implied volatilities of calls and puts.
//
// Time is in years. The rate and the dividend yield are yearly and continuously compounded. A NaN
// among an option's numbers gives NaN. Each function also takes lists, which it works through on
// vector instructions and threads: every argument is then one value for all, or one per option.
#pragma once

#include <map>
#include <vector>

#include "quadhedge/setup.hpp"

namespace quadhedge {

enum class OptionType { call, put };

/// An American may be exercised at any moment.
enum class ExerciseStyle { european, american };

/// One type, or one per option.
struct OptionTypes : std::vector<OptionType> {
    OptionTypes(OptionType type) : std::vector<OptionType>(1, type) {}
    OptionTypes(std::initializer_list<OptionType> types) : std::vector<OptionType>(types) {}
    OptionTypes(std::vector<OptionType> types) : std::vector<OptionType>(std::move(types)) {}
};

/// The cash per share, by the years until its ex-date. The price then falls by the cash, or to zero
/// if it is less. An option ignores those after its expiry.
using CashByYears = std::map<double, double>;

struct Greeks {
    double price = 0;
    double delta = 0;
    double gamma = 0;
    double vega = 0;   ///< for one point of volatility, 0.01
    double theta = 0;  ///< for one calendar day, 1 / 365 of a year
};

double option_price(OptionType type, double spot, double strike, double years, double volatility,
                    double rate = 0, double dividend = 0,
                    ExerciseStyle style = ExerciseStyle::european,
                    const CashByYears& cash_dividends = {});
std::vector<double> option_price(const OptionTypes& type, const Values& spot, const Values& strike,
                                 const Values& years, const Values& volatility,
                                 const Values& rate = 0.0, const Values& dividend = 0.0,
                                 ExerciseStyle style = ExerciseStyle::european,
                                 const CashByYears& cash_dividends = {});

Greeks greeks(OptionType type, double spot, double strike, double years, double volatility,
              double rate = 0, double dividend = 0, ExerciseStyle style = ExerciseStyle::european,
              const CashByYears& cash_dividends = {});
std::vector<Greeks> greeks(const OptionTypes& type, const Values& spot, const Values& strike,
                           const Values& years, const Values& volatility, const Values& rate = 0.0,
                           const Values& dividend = 0.0,
                           ExerciseStyle style = ExerciseStyle::european,
                           const CashByYears& cash_dividends = {});

/// NaN unless the price is strictly between its limits at no volatility and at an infinite one.
double implied_volatility(double price, OptionType type, double spot, double strike, double years,
                          double rate = 0, double dividend = 0,
                          ExerciseStyle style = ExerciseStyle::european,
                          const CashByYears& cash_dividends = {});
std::vector<double> implied_volatility(const Values& price, const OptionTypes& type,
                                       const Values& spot, const Values& strike,
                                       const Values& years, const Values& rate = 0.0,
                                       const Values& dividend = 0.0,
                                       ExerciseStyle style = ExerciseStyle::european,
                                       const CashByYears& cash_dividends = {});

}  // namespace quadhedge
