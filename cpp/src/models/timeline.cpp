#include "models/timeline.hpp"

#include <algorithm>

#include "numerics/checks.hpp"

namespace quadhedge::detail {
namespace {

constexpr double kMostMoves = 100000;
/// Beyond this, in the exponent, squares of discounted money leave the range of a double.
constexpr double kMostGrowth = 100;

/// A wider earnings jump is surely in percent.
constexpr double kWidestJump = 2;

int moves_per_step(double period, double maturity, int steps) {
    const double periods = maturity / period, per_step = periods / steps;
    if (periods > kMostMoves + 0.5)
        fail("maturity is ", maturity, " years, or ", periods, " periods of the model: at most ",
             kMostMoves, " are allowed; time is in years");
    const double whole = std::max(1.0, std::round(per_step));
    if (std::abs(per_step - whole) <= 1e-6 * whole) return static_cast<int>(whole);

    const double below = std::max(1.0, std::floor(per_step)) * steps, above = below + steps;
    std::string choices = text("maturity=", below * period, " (", below,
                               " periods) or maturity=", above * period, " (", above, " periods)");
    const int total = static_cast<int>(std::round(periods));
    if (total >= 1 && std::abs(periods - total) <= 1e-6 * total) {
        int fewer = std::min(steps, total), more = fewer;
        while (total % fewer != 0) --fewer;
        while (total % more != 0) ++more;
        choices =
            text("steps=", fewer, fewer == more ? "" : text(" or steps=", more), ", or ", choices);
    }
    fail("maturity / steps is ", per_step, " periods of the model, which has ", 1 / period,
         " a year, and must be a whole number: the nearest choices are ", choices);
}

ByStep checked_by_step(const char* name, const ByStep& given, int steps, int assets) {
    ByStep kept;
    for (const auto& [step, amount] : given) {
        if (step < 1 || step > steps)
            fail(name, " has the step ", step, ": give steps from 1 to ", steps,
                 step < 1 ? ", since date 0 is today and its price is the spot"
                          : ", and leave out what comes after the last date");
        if (require_non_negative(text(name, " at step ", step).c_str(), amount) > 0)
            kept[step] = amount;
    }
    if (assets > 1 && !kept.empty())
        fail(name, " is for one asset, but the model has ", assets, ": omit it");
    return kept;
}

void check_amounts(const Timeline& timeline) {
    for (const auto& [step, deviation] : timeline.earnings)
        if (deviation > kWidestJump)
            fail("earnings at step ", step, " is ", deviation,
                 ": give the deviation of the jump in decimals, such as 0.08 for 8%");
    for (const auto& [step, cash] : timeline.cash_dividends) {
        const double growth = std::exp(-timeline.yield(0, step)) / timeline.discount(step);
        const double left = timeline.spot[0] * growth - timeline.forward_cash(0, step);
        if (!(left > 0))
            fail("cash_dividends at step ", step, " is ", cash,
                 ", but the forward price then is only ", text<6>(left + cash),
                 ": give the cash for one share, in the unit of the spot");
    }
}

}  // namespace

Timeline::Timeline(const Dynamics& dynamics, const Setup& setup)
    : assets(dynamics.assets()),
      steps(setup.steps),
      maturity(require_positive("maturity", setup.maturity)),
      dt(maturity / steps),
      in_excess(dynamics.in_excess()),
      spot(setup.spot),
      rate(setup.rate),
      memory_budget(setup.memory_budget) {
    if (steps < 1 || steps > max_steps) fail("steps is ", steps, ": give 1 to ", max_steps);
    if (spot.size() != static_cast<std::size_t>(assets))
        fail("spot has ", entries(spot.size()), " but the model has ", assets,
             assets == 1 ? " asset" : " assets", ": give one price per asset");
    for (const double price : spot)
        if (require_positive("spot", price) < 1e-50 || price > 1e50)
            fail("spot is ", price, ": change the unit so that it lies between 1e-50 and 1e50");
    if (!(memory_budget > 0)) fail("memory_budget is ", memory_budget, ": give a number of bytes");
    if (dynamics.period() > 0) {
        moves = moves_per_step(dynamics.period(), maturity, steps);
        dt = dynamics.period();
    }
    if (rate.size() == 1) rate.assign(steps, double{rate[0]});
    if (rate.size() != static_cast<std::size_t>(steps))
        fail("rate has ", entries(rate.size()), ": give one number, or one for each of the ", steps,
             " steps");
    const auto check_yearly = [&](const char* name, double value) {
        if (std::abs(require_finite(name, value)) * maturity > kMostGrowth)
            fail(name, " is ", value, " over a maturity of ", maturity,
                 " years: give a yearly rate in decimals, and time in years");
    };
    if (assets == 1 && setup.dividend.size() > 1) {
        if (setup.dividend.size() != rate.size())
            fail("dividend has ", entries(setup.dividend.size()),
                 ": give one number, or one for each of the ", steps, " steps");
        dividend_by_step = setup.dividend;
        log_yield.assign(1, 0.0);
        for (const double q : dividend_by_step)
            log_yield.push_back(log_yield.back() + require_finite("dividend", q) * dt * moves);
        dividend = {log_yield.back() / maturity};
    } else {
        dividend = per_asset("dividend", setup.dividend, assets);
    }
    for (const double q : dividend) check_yearly("dividend", q);
    log_discount.assign(1, 0.0);
    for (const double r : rate) {
        check_yearly("rate", r);
        log_discount.push_back(log_discount.back() - r * dt * moves);
    }
    cash_dividends = checked_by_step("cash_dividends", setup.cash_dividends, steps, assets);
    earnings = checked_by_step("earnings", setup.earnings, steps, assets);
    check_amounts(*this);
    state = dynamics.resolve(setup.state);
}

double Timeline::yield(int from, int to, int asset) const {
    return log_yield.empty() ? dividend[asset] * dt * moves * (to - from)
                             : log_yield[to] - log_yield[from];
}

double Timeline::cash(int from, int to) const {
    double sum = 0;
    for (const auto& [date, amount] : cash_dividends)
        if (date > from && date <= to) sum += amount;
    return sum;
}

double Timeline::forward_cash(int from, int to) const {
    double sum = 0;
    for (const auto& [date, amount] : cash_dividends)
        if (date > from && date <= to)
            sum += amount * std::exp(log_discount[date] - log_discount[to] - yield(date, to));
    return sum;
}

double Timeline::jump_variance(int from, int to) const {
    double sum = 0;
    for (const auto& [date, deviation] : earnings)
        if (date > from && date <= to) sum += square(deviation);
    return sum;
}

Timeline Timeline::until(int date) const {
    Timeline shorter = *this;
    if (date == steps) return shorter;
    shorter.steps = date;
    shorter.maturity = maturity * date / steps;
    shorter.rate.resize(date);
    shorter.log_discount.resize(date + 1);
    for (ByStep* amounts : {&shorter.cash_dividends, &shorter.earnings})
        amounts->erase(amounts->upper_bound(date), amounts->end());
    if (log_yield.empty()) return shorter;
    shorter.dividend_by_step.resize(date);
    shorter.log_yield.resize(date + 1);
    shorter.dividend = {date > 0 ? log_yield[date] / shorter.maturity : 0};
    return shorter;
}

Setup Timeline::setup() const {
    Setup market;
    market.spot = spot, market.maturity = maturity, market.steps = steps, market.rate = rate;
    market.dividend = log_yield.empty() ? dividend : dividend_by_step;
    market.memory_budget = memory_budget;
    market.cash_dividends = cash_dividends, market.earnings = earnings;
    return market;
}

}  // namespace quadhedge::detail
