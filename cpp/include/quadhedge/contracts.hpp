// Contracts on the path. Each is a payoff: it adds, scales, and takes `.at(step)` as its expiry,
// which is otherwise the last date. On several assets a barrier watches its payoff's own basket,
// best or worst. Lookbacks and Americans take one asset.
#pragma once

#include "quadhedge/payoffs.hpp"

namespace quadhedge {

/// The steps on which a contract looks at the price. By default, all from 1 to its expiry.
struct Dates : std::optional<std::vector<int>> {
    Dates() = default;
    Dates(std::initializer_list<int> steps) : optional(std::vector<int>(steps)) {}
    Dates(std::vector<int> steps) : optional(std::move(steps)) {}
};

/// `payoff`, unless the price is at or past a barrier on one of `dates`; then `rebate`, on that
/// date. `payoff` may be another barrier or an Autocall, whose payments then stop.
struct KnockOut : Payoff {
    KnockOut(const Payoff& payoff, std::optional<double> below, std::optional<double> above = {},
             double rebate = 0, const Dates& dates = {});
};

/// `payoff` only if the price is at or past a barrier on one of `dates`; else `rebate`, at expiry.
/// A barrier or an Autocall inside runs from date 0, and its payments are made from the hit on.
struct KnockIn : Payoff {
    KnockIn(const Payoff& payoff, std::optional<double> below, std::optional<double> above = {},
            double rebate = 0, const Dates& dates = {});
};

/// `payoff` of the mean of the prices on `dates` and of those `fixed` before date 0, which on
/// several assets are [fixing][asset].
struct Asian : Payoff {
    explicit Asian(const Payoff& payoff, const Dates& dates = {},
                   const std::vector<double>& fixed = {});
};

/// The highest price from date 0 on, less the last. With a strike, max(strike − the lowest, 0).
/// `extreme` is the record set before date 0.
struct LookbackPut : Payoff {
    explicit LookbackPut(std::optional<double> strike = {}, std::optional<double> extreme = {});
};

/// The last price less the lowest from date 0 on. With a strike, max(the highest − strike, 0).
struct LookbackCall : Payoff {
    explicit LookbackCall(std::optional<double> strike = {}, std::optional<double> extreme = {});
};

/// `payoff` on the first of `dates` where it beats the value of going on, or else at expiry.
struct American : Payoff {
    explicit American(const Payoff& payoff, const Dates& dates = {});
};

/// Levels are shares of the initial price.
struct AutocallTerms {
    std::vector<double> call_level{1};  ///< one, or one per date; infinite where there is no call
    double coupon_level = 0;
    bool memory = false;  ///< whether a coupon brings those missed since the last one paid
    double barrier = 0.7;
    std::optional<std::vector<int>> barrier_dates;  ///< by default the expiry alone
    double notional = 100;
    int missed = 0;           ///< coupons, before date 0
    bool knocked_in = false;  ///< before date 0
};

/// A note whose level is the price over `initial`, or the worst of those ratios. On each of `dates`
/// it pays coupon × notional at a level of at least coupon_level, and at one of at least call_level
/// it pays the notional too, and ends. Otherwise it pays the notional on the last of them, times
/// min(level, 1) if the level was at or under the barrier on one of barrier_dates.
struct Autocall : Payoff {
    Autocall(double initial, const std::vector<int>& dates, double coupon,
             const AutocallTerms& terms = {});
    Autocall(const std::vector<double>& initial, const std::vector<int>& dates, double coupon,
             const AutocallTerms& terms = {});
};

}  // namespace quadhedge
