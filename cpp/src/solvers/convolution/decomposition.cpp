#include "solvers/convolution/decomposition.hpp"

namespace quadhedge::detail {
namespace {

/// A claim with more knots or dates gets one value function of its own, which is quicker to query
/// and smaller. One with fewer shares the unit calls and digitals with the other claims.
constexpr std::size_t kMostKnots = 8, kMostDates = 2;

/// The price at `date` where the solver's coordinate is 0.
double anchor_at(const Discretisation& grid, int date) {
    return grid.carried_spot() * std::exp(-grid.carry(date));
}

/// How far a function counts on the side where a call counts up to the log price `edge`. The faster
/// it grows, the further: each doubling of the distance makes up for a factor of ten.
double extent_of(const Sampled& function, double edge) {
    constexpr double kLeastFactor = 1.5, kGrowthPerDoubling = 10;
    const PiecewisePayoff& f = function.shape;
    double end = kLeastFactor * edge;
    for (double growth = kGrowthPerDoubling; end > f.low && end < f.high; end *= 2) {
        const double x = std::clamp(2 * end, f.low, f.high);
        if (std::abs(f(x, std::exp(x)) - f(0, 1)) <=
            growth * function.size * std::abs(std::expm1(x)))
            break;
        growth *= kGrowthPerDoubling;
    }
    return end;
}

PiecewisePayoff shape_of(const Discretisation& grid, const Cashflow& flow, double from, double to) {
    PiecewisePayoff shape = flow.polyline
                                ? piecewise(*flow.polyline, anchor_at(grid, flow.date), from, to)
                                : flow.sampled->shape;
    if (flow.sampled) shape.clip(extent_of(*flow.sampled, from), extent_of(*flow.sampled, to));
    shape.scale(1 / grid.discount(flow.date));
    return shape;
}

}  // namespace

double Cashflows::size() const {
    double sum = 0;
    for (const Cashflow& flow : flows) sum += flow.size;
    return sum;
}

DatedPayoffs Cashflows::within(const Discretisation& grid, double from, double to) const {
    DatedPayoffs schedule;
    for (const Cashflow& flow : flows) {
        PiecewisePayoff shape = shape_of(grid, flow, from, to);
        if (!shape.linear() && shape.low <= to && shape.high >= from)
            schedule.payments.push_back({flow.date, std::move(shape)});
    }
    return schedule;
}

const std::shared_ptr<const Discretisation>& Decomposer::grid(bool jumps) {
    if (!grids_[jumps])
        grids_[jumps] =
            std::make_shared<Discretisation>(problem_, tolerance_, jumps, &responses_[jumps]);
    return grids_[jumps];
}

/// A digital or a call, struck at 1.
const std::shared_ptr<const ValueFunction>& Decomposer::unit(bool digital, int date) {
    auto& function = units_[{digital, date}];
    if (!function) {
        const PiecewisePayoff shape{{}, digital ? Line{1, 0} : Line{-1, 1}, 0, 0, {}};
        function = std::make_shared<ValueFunction>(grid(digital), DatedPayoffs{{{date, shape}}},
                                                   digital ? grid(true)->digital_size() : 1);
    }
    return function;
}

Cashflows Decomposer::cashflows(const std::shared_ptr<const Claim>& claim) {
    Cashflows cash;
    for (const auto& [date, paid] : Schedule(claim, problem_->timeline.steps).payments) {
        Cashflow flow{date, paid, paid->polyline(), {}, 0};
        if (flow.polyline) {
            for (const Knot& knot : flow.polyline->knots) cash.jumps = cash.jumps || knot.jump != 0;
        } else {
            flow.sampled = sample_function(*paid, *grid(false), anchor_at(*grid(false), flow.date));
            flow.size = flow.sampled->size;
            cash.jumps = cash.jumps || flow.sampled->jumps;
        }
        cash.flows.push_back(std::move(flow));
    }
    const double spot = problem_->timeline.spot[0], digital = grid(cash.jumps)->digital_size();
    for (Cashflow& flow : cash.flows)
        for (std::size_t i = 0; flow.polyline && i < flow.polyline->knots.size(); ++i)
            if (const Knot& knot = flow.polyline->knots[i]; knot.strike > 0)
                flow.size += std::abs(knot.kink) * spot + std::abs(knot.jump) * digital;
    return cash;
}

void Decomposer::add_units(const Cashflow& flow, Decomposition& parts) {
    const Discretisation& on = *parts.grid;
    const double growth = 1 / on.discount(flow.date), carry = std::exp(on.carry(flow.date));
    std::size_t passed = 0;
    for (const Knot& k : flow.polyline->knots) {
        passed += k.strike <= 0;
        if (k.strike > 0 && k.kink != 0)
            parts.pieces.push_back({unit(false, flow.date), k.strike * carry,
                                    growth * k.kink * k.strike,
                                    std::abs(k.kink) * problem_->timeline.spot[0]});
        if (k.strike > 0 && k.jump != 0)
            parts.pieces.push_back({unit(true, flow.date), k.strike * carry, growth * k.jump,
                                    std::abs(k.jump) * on.digital_size()});
    }
    const Line line = flow.polyline->after(passed);
    parts.lines.emplace_back(
        flow.date, on.deferred({growth * line.constant, growth * line.slope / carry}, flow.date));
}

Decomposition Decomposer::decompose(const std::shared_ptr<const Claim>& claim) {
    Decomposition parts{{}, cashflows(claim), {}, {}};
    parts.grid = grid(parts.cash.jumps);
    const Discretisation& on = *parts.grid;
    std::size_t knots = 0, dates = 0;
    for (const Cashflow& flow : parts.cash.flows) {
        knots += flow.polyline ? flow.polyline->knots.size() : kMostKnots + 1;
        dates += !flow.polyline || !flow.polyline->knots.empty();
    }
    if (knots <= kMostKnots && dates <= kMostDates) {
        for (const Cashflow& flow : parts.cash.flows) add_units(flow, parts);
        return parts;
    }
    DatedPayoffs schedule;
    for (const Cashflow& flow : parts.cash.flows) {
        PiecewisePayoff shape = shape_of(on, flow, -kInfinity, kInfinity);
        const Line line{shape.left.constant, shape.left.slope / on.carried_spot()};
        if (shape.linear()) {
            parts.lines.emplace_back(flow.date, on.deferred(line, flow.date));
        } else {
            schedule.payments.push_back({flow.date, std::move(shape)});
        }
    }
    if (!schedule.payments.empty())
        parts.pieces.push_back(
            {std::make_shared<ValueFunction>(parts.grid, std::move(schedule), parts.cash.size()),
             on.carried_spot(), 1, parts.cash.size()});
    return parts;
}

}  // namespace quadhedge::detail
