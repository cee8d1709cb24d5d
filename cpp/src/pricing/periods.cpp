#include "pricing/periods.hpp"

namespace quadhedge::detail {
namespace {

constexpr double kMostNodes = 20000;

struct LatticeSize {
    double smooth_steps;    // from today to any kink. The error falls as their square.
    double exercise_steps;  // for a rate × years of 0.05. The error falls as their power 3/2.
    double most_spacing;    // of the nodes, in the log price
    double reach;           // of the nodes, in deviations
};
constexpr LatticeSize kFineSize{400, 2400, 0.12, 5.5}, kRoughSize{48, 170, 0.3, 4.5};

std::vector<LatticePeriod> split_at_ex_dates(const VanillaOption& o, const CashSchedule& cash) {
    std::vector<LatticePeriod> periods;
    periods.reserve(cash.size() + 1);
    double start = 0;
    for (const CashDividend& paid : cash) {
        if (!o.sees(paid)) break;
        const double end = paid.years > o.years - kSameMoment ? o.years : paid.years;
        if (!periods.empty() && end < start + kSameMoment)
            periods.back().cash += paid.cash;
        else
            periods.push_back({start, end, paid.cash});
        start = periods.back().end;
    }
    if (start < o.years) periods.push_back({start, o.years, 0});
    return periods;
}

void split_at(double moment, std::vector<LatticePeriod>& periods) {
    const auto within = std::find_if(periods.begin(), periods.end(), [&](const LatticePeriod& p) {
        return p.start + kSameMoment < moment && moment < p.end - kSameMoment;
    });
    if (within == periods.end()) return;
    const LatticePeriod before{within->start, moment, 0};
    *within = {moment, within->end, within->cash};
    periods.insert(within, before);
}

void add_busy_days(const VanillaOption& o, const std::vector<BusyDay>& days,
                   std::vector<LatticePeriod>& periods) {
    for (const BusyDay& day : days) {
        split_at(day.years - kCalendarDay, periods);
        split_at(day.years, periods);
    }
    const auto elapsed = [&](double moment) {
        double sum = moment;
        for (const BusyDay& day : days)
            sum += day.extra * std::clamp(1 - (day.years - moment) / kCalendarDay, 0.0, 1.0);
        return sum;
    };
    const double start = elapsed(0), scale = o.years / (elapsed(o.years) - start);
    for (LatticePeriod& period : periods) {
        period.clock_start = scale * (elapsed(period.start) - start);
        period.clock_end = scale * (elapsed(period.end) - start);
    }
}

void choose_steps(const VanillaOption& o, const LatticeSize& size,
                  std::vector<LatticePeriod>& periods) {
    const double earned = (o.yield_gained() - std::min(o.yield_lost(), 0.0)) * o.years / 0.05;
    const double for_exercise =
        o.exercised_for_yield() ? size.exercise_steps * std::min(std::cbrt(earned * earned), 10.0)
                                : 0;
    for (LatticePeriod& period : periods) {
        const bool kinked = 2 * period.clock_end > o.years || (o.american && o.sign > 0);
        const double length = period.clock_length();
        const double wanted =
            std::max({(period.end - period.start) * for_exercise / std::sqrt(period.end * o.years),
                      length * size.smooth_steps / (kinked ? 1 : 3) / period.clock_end,
                      length * 3 * std::pow(o.volatility / size.most_spacing, 2)});
        period.steps = std::max(3, static_cast<int>(std::ceil(wanted)));
        // A very short period would need too many nodes to move between them with a chance of 1/6.
        const double finest = std::min<double>(period.steps, 16 * wanted);
        period.spacing = std::max(o.volatility * std::sqrt(3 * length / finest), kLeastNodeSpacing);
    }
}

/// Follows the lowest and the highest likely path through the dividends.
void choose_ranges(const VanillaOption& o, double reach, double low, double high,
                   std::vector<LatticePeriod>& periods) {
    const double variance = o.volatility * o.volatility, carry = o.rate - o.dividend;
    for (std::size_t k = 0; k < periods.size(); ++k) {
        LatticePeriod& period = periods[k];
        const double length = period.clock_length(), cash = period.cash;
        const double deviation = o.volatility * std::sqrt(period.clock_end);
        const double spread = reach * (deviation - o.volatility * std::sqrt(period.clock_start));
        period.log_low = low - spread;
        period.log_high = high + spread + variance * length;
        period.spacing = std::max(period.spacing, (period.log_high - period.log_low) / kMostNodes);
        if (k + 1 == periods.size()) break;
        const double drift = carry * (period.end - period.start) - variance / 2 * length;
        const double lowest = std::exp(period.log_low + drift);
        const double top = std::max(std::exp(period.log_high + drift) - cash, 1e-3 * cash);
        // The cash may take the lowest path to zero, which is infinitely many nodes away. A line
        // serves instead where few paths go, or far under the strike and the next dividend.
        const double rare = lowest * std::exp((reach - 3.5) * deviation);
        double bottom = std::max(lowest - cash, std::min(0.2 * (rare - cash), cash));
        if (bottom < 0.01 * cash) {
            double bend = o.strike > 0 ? std::min(o.strike, top) : top;
            if (periods[k + 1].cash > 0) bend = std::min(bend, periods[k + 1].cash);
            const double left = o.years - period.end;
            const double depth = reach * o.volatility * std::sqrt(o.years - period.clock_end) +
                                 std::max(carry, 0.0) * left;
            bottom = std::max(bottom, bend * std::exp(-depth));
        }
        low = std::log(bottom);
        high = std::log(top);
    }
}

}  // namespace

std::vector<LatticePeriod> lattice_periods(const VanillaOption& o, const PricingTerms& terms,
                                           double least_spot, double most_spot) {
    const LatticeSize& size = terms.rough ? kRoughSize : kFineSize;
    std::vector<LatticePeriod> periods = split_at_ex_dates(o, terms.cash);
    add_busy_days(o, terms.busy_days, periods);
    choose_steps(o, size, periods);
    double reach = size.reach;
    // A far strike stays in reach, so that a small price keeps its first digits.
    if (!terms.rough) {
        double paid = 0;
        for (const LatticePeriod& period : periods) paid += period.cash;
        const double away = std::log((o.strike + paid) / o.spot) - (o.rate - o.dividend) * o.years;
        reach = std::clamp(std::abs(away) / o.deviation() + 2.5, reach, 10.0);
    }
    choose_ranges(o, reach, std::log(least_spot), std::log(most_spot), periods);
    return periods;
}

}  // namespace quadhedge::detail
