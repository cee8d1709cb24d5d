#include "solvers/joint/ladder.hpp"

#include <algorithm>

#include "numerics/checks.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail::joint {
namespace {

/// Under a rough law a level divides the error by less than this.
constexpr double kRoughGain = 8;
/// A larger grid is tried only where it may meet the tolerance.
constexpr double kDearBytes = 8e8;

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

std::vector<Table> Ladder::solve(int level, const Plan& plan, const Claim& claim,
                                 const Split& split) {
    std::optional<Projection> start;
    const std::function<void()> project = [&] {
        start.emplace(frame_, plan, claim, split.portfolio, false);
    };
    std::optional<Transfer> own;
    if (several_ && level <= 1) {
        project();
        if (static_cast<int>(transfers_.size()) == level) transfers_.emplace_back(frame_, plan, 1);
    } else if (claim.serial()) {
        // Sampling it occupies this thread alone, so the others compute the transfer.
        own.emplace(frame_, plan, 1, project);
    } else {
        project();
        own.emplace(frame_, plan, 1);
    }
    return tabulate(frame_, plan, own ? *own : transfers_[level], start->payoff);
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
            const double scale =
                from_start ? growth : std::max(growth, std::abs(other[0]) / split.size);
            gap.value = worst(gap.value, safety * std::abs(one[0] - other[0]) / scale);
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

void Ladder::adopt(std::vector<Table> finer, const Split& split, Surface& surface) const {
    const double tolerance = frame_.tolerance * (frame_.smooth() ? 1 : 10);
    const double seconds =
        1e-7 * static_cast<double>(finer.size() * probes_.size() * frame_.regimes);
    parallel_for(finer.size(), seconds, [&](std::size_t index) {
        Table& table = finer[index];
        const int date = table.date();
        const Gap gap =
            compare(surface.tables[date], table, split, date, frame_.covered[date], false);
        surface.excess[date] = gap.excess(tolerance, split.size);
        if (date == 0) {
            // Around the spot too, since two errors can cross at one point.
            const double around = frame_.smooth() ? 0.5 : table.spacing() / 2;
            surface.start = compare(surface.tables[0], table, split, 0, around, true);
            surface.start.largest_position = gap.largest_position;
        }
        surface.tables[date] = std::move(table);
    });
}

std::vector<bool> Ladder::unsettled(const Surface& surface, const Split& split, int level) const {
    // Under a smooth law more levels help later dates. With a third axis they are so dear that
    // one is tried only where it is likely to settle them all.
    const double highest = *std::max_element(surface.excess.begin(), surface.excess.end());
    const bool helps =
        frame_.smooth() && (frame_.assets == 2 ? level <= 3 : level == 2 && highest < 6);
    std::vector<bool> dates;
    for (const double excess : surface.excess) dates.push_back(helps && excess > 1);
    if (surface.start.excess(frame_.tolerance, split.size) > 1) dates[0] = true;
    return dates;
}

Surface Ladder::climb(const Claim& claim, const Split& split, int top) {
    Surface surface;
    surface.tables = solve(0, plans_[0], claim, split);
    surface.excess.resize(surface.tables.size());
    surface.size = plans_[1].largest();
    adopt(solve(1, plans_[1], claim, split), split, surface);
    for (int level = 2; level <= top; ++level) {
        const std::vector<bool> dates = unsettled(surface, split, level);
        if (std::count(dates.begin(), dates.end(), true) == 0) break;
        if (!(surface.start.value <= 10 * split.size)) break;  // no level brings back digits
        const Plan plan = planner_.for_tables(level, dates);
        const bool hopeless =
            !frame_.smooth() && surface.start.excess(frame_.tolerance, split.size) >
                                    std::pow(kRoughGain, top + 1 - level);
        if (hopeless && plan.working_bytes(frame_) > kDearBytes) break;
        const double more = plan.table_bytes(frame_);
        surface.out_of_memory = more + plan.working_bytes(frame_) > spare_bytes_;
        if (surface.out_of_memory) break;
        spare_bytes_ -= more;
        surface.size = std::max(surface.size, plan.largest());
        adopt(solve(level, plan, claim, split), split, surface);
    }
    return surface;
}

}  // namespace quadhedge::detail::joint
