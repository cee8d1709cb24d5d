#include "pricing/methods.hpp"

#include "pricing/boundary.hpp"
#include "pricing/trinomial.hpp"

namespace quadhedge::detail {
namespace {

/// A smaller deviation adds less than 1e-8 of the spot to any price.
constexpr double kLeastDeviation = 2e-8;

bool ignores_volatility(const VanillaOption& option, const CashSchedule& cash) {
    return option.deviation() < kLeastDeviation || option.spot == 0 ||
           (option.strike == 0 && !option.sees_any(cash));
}

}  // namespace

bool needs_lattice(const VanillaOption& option, const PricingTerms& terms) {
    return option.sees_any(terms.cash) || option.yield_gained() < 0 ||
           (!terms.busy_days.empty() && terms.busy_days.front().years < option.years + kSameMoment);
}

Valuation value_without_volatility(const VanillaOption& o, const CashSchedule& cash) {
    const double carry = o.rate - o.dividend;
    // Until the next ex-date, the price at time t is spot × exp(carry × t).
    double spot = o.spot, start = 0, best_moment = 0;
    bool wiped_out = false;
    Valuation best;
    const auto exercise_at = [&](double t, double moment_slope = 0) {
        const double kept = std::exp(-o.dividend * t);
        const double gain = o.sign * (spot * kept - o.strike * std::exp(-o.rate * t));
        if (gain <= best.price) return;
        const double delta = wiped_out ? 0 : o.sign * kept;
        best = {gain, delta, -o.dividend * delta * moment_slope};
        best_moment = t;
    };
    const auto exercise_until = [&](double end) {
        if (!o.american) return;
        exercise_at(start);
        const double turn = std::log(o.rate * o.strike / (o.dividend * spot)) / carry;
        if (turn > start && turn < end) exercise_at(turn, -1 / (carry * spot));
        exercise_at(end);
    };
    for (const CashDividend& paid : cash) {
        if (!o.sees(paid)) break;
        const double date = std::min(paid.years, o.years);
        exercise_until(date);
        spot = std::max(spot - paid.cash * std::exp(-carry * date), 0.0);
        wiped_out = spot == 0;
        start = date;
    }
    exercise_until(o.years);
    exercise_at(o.years);
    if (best_moment > 0) best.theta = o.rate * best.price - carry * o.spot * best.delta;
    return best;
}

std::vector<Valuation> value_beyond_black(const std::vector<VanillaOption>& options,
                                          const PricingTerms& terms, bool greeks) {
    std::vector<Valuation> values(options.size()), found;
    const auto value_by = [&](const auto& method, const OptionSubset& subset) {
        if (subset.options.empty()) return;
        found.assign(subset.options.size(), {});
        method(subset.options, terms, greeks, found.data());
        for (std::size_t k = 0; k < found.size(); ++k) values[subset.places[k]] = found[k];
    };
    OptionSubset by_boundary, on_lattice;
    for (std::size_t i = 0; i < options.size(); ++i) {
        if (ignores_volatility(options[i], terms.cash))
            values[i] = value_without_volatility(options[i], terms.cash);
        else
            (needs_lattice(options[i], terms) ? on_lattice : by_boundary).add(options[i], i);
    }
    value_by(value_by_boundary, by_boundary);
    for (const std::size_t i : by_boundary.places)
        if (std::isnan(values[i].price + values[i].vega)) on_lattice.add(options[i], i);
    value_by(value_on_lattice, on_lattice);
    return values;
}

}  // namespace quadhedge::detail
