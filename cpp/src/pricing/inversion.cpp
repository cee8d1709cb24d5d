// Secant steps within a bracket, for all the options together. They are taken on a gauge of the
// time value that is nearly linear in the volatility, so that three or four valuations do.
#include "pricing/inversion.hpp"

#include <limits>

#include "pricing/europeans.hpp"
#include "pricing/methods.hpp"

namespace quadhedge::detail {
namespace {

constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();
constexpr double kHighestDeviation = 1e4;
constexpr int kMostRounds = 100;

/// The search for one option's volatility, whose next trial is that of `option`.
struct VolatilitySearch {
    VanillaOption option;
    std::size_t place;
    double floor, ceiling;   // the prices at no volatility and at an infinite one
    double forward, strike;  // of the European on the same forward, as present values
    /// Whether a low volatility has it exercised today. The gauge is then the root of the time
    /// value. Otherwise it is the volatility at which Black's time value is as far to its limit.
    bool exercised_when_calm;
    double goal = 0;  // the gauge of the given price
    double slope = 1;
    double low = 0, high = std::numeric_limits<double>::infinity();
    double last_trial = kNaN, last_gauge = kNaN;
};

VolatilitySearch start_search(const VanillaOption& o, std::size_t place, const CashSchedule& cash) {
    const double share = o.spot * std::exp(-o.dividend * o.years);
    const double strike = o.strike * std::exp(-o.rate * o.years);
    double forward = share;
    for (const CashDividend& paid : cash)
        if (o.sees(paid))
            forward -=
                paid.cash * std::exp((o.dividend - o.rate) * paid.years - o.dividend * o.years);
    const double at_expiry = o.sign > 0 ? share : strike, today = o.sign > 0 ? o.spot : o.strike;
    const double floor = value_without_volatility(o, cash).price;
    return {o,
            place,
            floor,
            o.american ? std::max(at_expiry, today) : at_expiry,
            std::max(forward, 0.01 * share),
            strike > 0 ? strike : 0.01 * share,
            o.american && floor > 0 && floor == o.intrinsic()};
}

/// The European on the same forward, at the search's trial.
VanillaOption european_twin(const VolatilitySearch& s) {
    return {s.option.sign, s.forward, s.strike, s.option.years, s.option.volatility, 0, 0, false};
}

/// NaN where a price is at a limit, and so says nothing of how far the volatility is.
std::vector<double> gauges_of(const std::vector<VolatilitySearch>& searches,
                              const std::vector<double>& prices) {
    std::vector<double> time_values(prices.size());
    std::vector<VanillaOption> twins(prices.size());
    for (std::size_t i = 0; i < prices.size(); ++i) {
        const VolatilitySearch& s = searches[i];
        time_values[i] =
            (prices[i] - s.floor) / (s.ceiling - s.floor) * std::min(s.forward, s.strike);
        twins[i] = european_twin(s);
        twins[i].sign = s.forward < s.strike ? 1 : -1;
    }
    std::vector<double> gauges = EuropeanColumns(twins).volatilities(time_values);
    for (std::size_t i = 0; i < prices.size(); ++i)
        if (searches[i].exercised_when_calm && time_values[i] > 0)
            gauges[i] = std::sqrt(prices[i] - searches[i].floor);
    return gauges;
}

void choose_first_trials(std::vector<VolatilitySearch>& searches,
                         const std::vector<double>& prices) {
    std::vector<VanillaOption> twins(searches.size());
    std::transform(searches.begin(), searches.end(), twins.begin(), european_twin);
    const std::vector<double> goals = gauges_of(searches, prices);
    const std::vector<double> as_european = EuropeanColumns(twins).volatilities(prices);
    for (std::size_t i = 0; i < searches.size(); ++i) {
        VanillaOption& o = searches[i].option;
        if (!(o.volatility > 0 && o.deviation() < kHighestDeviation))
            o.volatility = searches[i].exercised_when_calm ? as_european[i] : goals[i];
        if (!(o.volatility > 0)) o.volatility = 1;
        twins[i].volatility = o.volatility;
    }
    const std::vector<Valuation> europeans = EuropeanColumns(twins).valuations();
    for (std::size_t i = 0; i < searches.size(); ++i) {
        VolatilitySearch& s = searches[i];
        s.goal = goals[i];
        if (s.exercised_when_calm) s.slope = europeans[i].vega / (2 * s.goal);
    }
}

/// Moves to the next trial, and says whether that is the answer.
bool advance(VolatilitySearch& s, bool too_dear, double gauge, double tolerance) {
    const double trial = s.option.volatility;
    (too_dear ? s.high : s.low) = trial;
    // A secant step leaves an error of about its size times the distance to the earlier trial.
    double distance = s.exercised_when_calm ? 10 * trial : trial;
    if (const double secant = (gauge - s.last_gauge) / (trial - s.last_trial); secant > 0) {
        s.slope = secant;
        distance = std::abs(trial - s.last_trial) * (s.exercised_when_calm ? 3 : 1);
    }
    if (!std::isnan(gauge)) {
        s.last_trial = trial;
        s.last_gauge = gauge;
    }
    const double step = (s.goal - gauge) / s.slope;
    double& next = s.option.volatility = trial + step;
    if (std::abs(step) * std::max(distance, std::abs(step)) < tolerance * trial * trial)
        return true;
    if (!(next > std::max(s.low, trial / 4) && next < std::min(s.high, 4 * trial)))
        next = std::isinf(s.high) ? 2 * trial : (s.low + s.high) / 2;
    if (s.option.deviation() > kHighestDeviation) next = kNaN;
    return std::isnan(next) || s.high - s.low < tolerance * trial;
}

}  // namespace

std::vector<double> invert_beyond_black(const std::vector<VanillaOption>& options,
                                        const std::vector<double>& prices,
                                        const PricingTerms& terms) {
    std::vector<VolatilitySearch> searches;
    std::vector<double> found(options.size(), kNaN), trial_prices;
    for (std::size_t i = 0; i < options.size(); ++i) {
        const VolatilitySearch search = start_search(options[i], i, terms.cash);
        // A time value within the method's rounding fixes no volatility.
        const double noise =
            needs_lattice(options[i], terms)
                ? 1e-10 * search.floor + 1e-15 * options[i].spot
                : (search.floor > 0 ? 1e-15 * (search.floor + options[i].spot) : 0);
        if (!(prices[i] > search.floor + noise && prices[i] < search.ceiling)) continue;
        searches.push_back(search);
        trial_prices.push_back(prices[i]);
    }
    choose_first_trials(searches, trial_prices);
    std::vector<VanillaOption> trials;
    for (int round = 0; round < kMostRounds && !searches.empty(); ++round) {
        trials.clear();
        trial_prices.clear();
        for (const VolatilitySearch& search : searches) trials.push_back(search.option);
        for (const Valuation& value : value_beyond_black(trials, terms, false))
            trial_prices.push_back(value.price);
        const std::vector<double> gauges = gauges_of(searches, trial_prices);
        std::size_t open = 0;
        for (std::size_t i = 0; i < searches.size(); ++i) {
            VolatilitySearch& s = searches[i];
            if (advance(s, trial_prices[i] > prices[s.place], gauges[i],
                        terms.rough ? 3e-5 : 1e-11))
                found[s.place] = s.option.volatility;
            else
                searches[open++] = s;
        }
        searches.resize(open);
    }
    return found;
}

}  // namespace quadhedge::detail
