#include "solvers/joint/ladder.hpp"

#include <algorithm>

#include "numerics/checks.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail::joint {
namespace {

/// The larger, or infinity if `next` is not a number.
double worst(double so_far, double next) {
    return std::isnan(next) ? kInfinity : std::max(so_far, next);
}

}  // namespace

void require_grid_memory(double bytes, const Market& market) {
    require_memory(bytes, market.memory_budget,
                   text("the grid of method Convolution for ", market.assets, " assets"),
                   "use method Regression, fewer steps or a looser tolerance");
}

double Gap::excess(double tolerance, double size) const {
    const double in_value = value == 0 ? 0 : value / size;
    const double in_shares = position == 0 ? 0 : position / std::max(size, largest_position);
    return worst(in_value, in_shares / 10) / tolerance;
}

Ladder::Ladder(const Frame& frame, const Planner& planner, std::size_t payoffs, double more_bytes)
    : frame_(frame),
      planner_(planner),
      plans_{planner.for_tables(0), planner.for_tables(1)},
      several_(payoffs > 1),
      probes_(ball_points(frame.assets, frame.smooth() ? 400 : 2000)) {
    const double kept = static_cast<double>(payoffs) * (plans_[1].table_bytes(frame) + more_bytes) +
                        (several_ ? plans_[1].working_bytes(frame) : 0);
    require_grid_memory(kept + plans_[0].table_bytes(frame) + plans_[1].working_bytes(frame),
                        frame.market());
    spare_bytes_ = frame.market().memory_budget - kept;
}

std::vector<Table> Ladder::solve(int level, const Claim& claim, const Split& split) {
    const Plan& plan = plans_[level];
    const Projection start(frame_, plan, claim, split.portfolio, false);
    if (!several_ || level > 1)
        return tabulate(frame_, plan, Transfer(frame_, plan, 1), start.payoff);
    if (static_cast<int>(transfers_.size()) == level) transfers_.emplace_back(frame_, plan, 1);
    return tabulate(frame_, plan, transfers_[level], start.payoff);
}

Gap Ladder::compare(const Table& a, const Table& b, const Split& split, int date, double radius,
                    bool from_start) const {
    const int d = frame_.assets;
    const Market& market = frame_.market();
    const Point centre = frame_.centre(date), held = split.at(market, date).shares;
    const double safety = frame_.caution();
    Gap gap;
    for (const Point& probe : probes_) {
        Point x = times(frame_.axes.colour, scaled(probe, radius)), relative{};
        for (int i = 0; i < d; ++i) relative[i] = std::exp(x[i] += centre[i]) / market.spot[i];
        const double growth = std::max({1.0, relative[0], relative[1], relative[2]});
        for (int r = 0; r < frame_.regimes; ++r) {
            if (from_start && frame_.chance(r) == 0) continue;
            const Fields one = a.read(a.locate(x.data()), r), other = b.read(b.locate(x.data()), r);
            gap.value = worst(gap.value, safety * std::abs(one[0] - other[0]) / growth);
            for (int i = 0; i < d; ++i) {
                gap.position =
                    worst(gap.position, safety * std::abs(one[i + 1] - other[i + 1]) / relative[i]);
                const double whole = other[i + 1] / relative[i] + held[i] * market.spot[i];
                gap.largest_position = std::max(gap.largest_position, std::abs(whole));
            }
        }
    }
    return gap;
}

Surface Ladder::climb(const Claim& claim, const Split& split, int top) {
    const double later_tolerance = frame_.tolerance * (frame_.smooth() ? 1 : 10);
    Surface surface;
    surface.tables = solve(0, claim, split);
    surface.accurate.resize(surface.tables.size());
    double bytes = plans_[1].table_bytes(frame_);
    for (int level = 1; level <= top; ++level) {
        if (static_cast<int>(plans_.size()) == level) plans_.push_back(planner_.for_tables(level));
        const Plan& plan = plans_[level];
        if (level > 1) {
            const double more = plan.table_bytes(frame_);
            surface.out_of_memory = more + plan.working_bytes(frame_) > spare_bytes_;
            if (surface.out_of_memory) break;
            spare_bytes_ -= more - (plan.has_all_dates() ? bytes : 0);
            bytes = more;
        }
        std::vector<Table> finer = solve(level, claim, split);
        surface.size = std::max(surface.size, plan.largest());
        // Around the spot too, since two errors can cross at one point.
        const double around = frame_.smooth() ? 0.5 : finer[0].spacing() / 2;
        surface.start = compare(surface.tables[0], finer[0], split, 0, around, true);
        double later = 0;
        for (int date = 0; date < static_cast<int>(finer.size()); ++date) {
            poll();
            const Gap gap = compare(surface.tables[date], finer[date], split, date,
                                    frame_.covered[date], false);
            if (date == 0) surface.start.largest_position = gap.largest_position;
            const double excess = gap.excess(later_tolerance, split.size);
            surface.accurate[date] = excess <= 1;
            later = std::max(later, excess);
            surface.tables[date] = std::move(finer[date]);
        }
        // Later dates are worth more levels under a smooth law, if those are cheap or likely to do.
        const bool worth_more = frame_.assets == 2 ? level < 3 : level < 2 && later < 6;
        const bool later_done = later <= 1 || !frame_.smooth() || !worth_more;
        if (surface.start.excess(frame_.tolerance, split.size) <= 1 && later_done) break;
    }
    return surface;
}

}  // namespace quadhedge::detail::joint
