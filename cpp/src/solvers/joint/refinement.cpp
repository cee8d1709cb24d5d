#include "solvers/joint/refinement.hpp"

#include <algorithm>

#include "numerics/checks.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail::joint {
namespace {

/// Under a rough law a level divides the error by less than this.
constexpr double kRoughGain = 8;
/// A larger grid is tried only where it may meet the tolerance.
constexpr double kDearBytes = 8e8;
/// The points at which two levels are compared. A rough law's errors lie in narrow ridges.
constexpr std::size_t kProbes = 400, kRoughProbes = 2000;
/// One more level is unlikely to settle a date that misses its tolerance by a larger factor.
constexpr double kOneLevelGain = 6;
/// Of the tolerance, for the modes that are dropped.
constexpr double kDroppedShare = 0.005;

/// The larger, or infinity if `next` is not a number.
double worst(double so_far, double next) {
    return std::isnan(next) ? kInfinity : std::max(so_far, next);
}

}  // namespace

void require_grid_memory(double bytes, const Timeline& timeline) {
    require_memory(bytes, timeline.memory_budget,
                   text("the grid of method Convolution for ", timeline.assets, " assets"),
                   "use method Regression, fewer steps or a looser tolerance");
}

double Gap::excess(double tolerance, double size) const {
    const double in_value = value == 0 ? 0 : value / size;
    const double in_shares = position == 0 ? 0 : position / std::max(size, largest_position);
    return worst(in_value, in_shares / kPositionSlack) / tolerance;
}

Refinement::Refinement(const Domain& domain, const Mesher& mesher, std::size_t payoffs,
                       double more_bytes)
    : domain_(domain),
      mesher_(mesher),
      meshes_{mesher.for_tables(0), mesher.for_tables(1)},
      several_(payoffs > 1),
      probes_(ball_points(domain.assets, domain.smooth() ? kProbes : kRoughProbes)) {
    const double kept =
        static_cast<double>(payoffs) * (meshes_[1].table_bytes(domain) + more_bytes) +
        (several_ ? meshes_[1].working_bytes(domain) : 0);
    require_grid_memory(kept + meshes_[0].table_bytes(domain) + meshes_[1].working_bytes(domain),
                        domain.timeline());
    spare_bytes_ = domain.timeline().memory_budget - kept;
}

std::vector<Table> Refinement::solve(int level, const Mesh& mesh, const Claim& claim,
                                     const Split& split) {
    const ThreadBudget threads(spare_bytes_ - mesh.working_bytes(domain_),
                               mesh.thread_bytes(domain_));
    std::optional<Projection> start;
    const std::function<void()> project = [&] {
        start.emplace(domain_, mesh, claim, split.portfolio, false);
    };
    std::optional<Transfer> own;
    if (several_ && level <= 1) {
        project();
        if (static_cast<int>(transfers_.size()) == level) transfers_.emplace_back(domain_, mesh, 1);
    } else if (claim.serial()) {
        // Sampling it occupies this thread alone, so the others compute the transfer.
        own.emplace(domain_, mesh, 1, project);
    } else {
        project();
        own.emplace(domain_, mesh, 1);
    }
    const Transfer& transfer = own ? *own : transfers_[level];
    if (domain_.assets == 2) return square_tables(domain_, mesh, transfer, start->payoff.data());
    return cube_tables(domain_, mesh, transfer, start->payoff.data(),
                       kDroppedShare * domain_.tolerance * split.size);
}

Gap Refinement::compare(const Table& a, const Table& b, const Split& split, int date, double radius,
                        bool from_start) const {
    const int d = domain_.assets;
    const Timeline& timeline = domain_.timeline();
    const Point centre = domain_.centre(date), held = split.at(timeline, date).shares;
    const double safety = domain_.caution();
    std::vector<Point> points;
    if (a.sparse()) points = a.sparse_nodes();
    for (std::size_t i = 0; i < probes_.size() && !a.sparse(); ++i)
        points.push_back(domain_.axes.colour * (probes_[i] * radius));
    Gap gap;
    for (Point& x : points) {
        Point relative = Point::Zero();
        for (int i = 0; i < d; ++i) relative[i] = std::exp(x[i] += centre[i]) / timeline.spot[i];
        const double growth = std::max(1.0, relative.maxCoeff());
        for (int r = 0; r < domain_.regimes; ++r) {
            if (from_start && domain_.chance(r) == 0) continue;
            const Fields one = a.read(a.locate(x.data()), r), other = b.read(b.locate(x.data()), r);
            const double scale =
                from_start ? growth : std::max(growth, std::abs(other[0]) / split.size);
            gap.value = worst(gap.value, safety * std::abs(one[0] - other[0]) / scale);
            for (int i = 0; i < d; ++i) {
                gap.position =
                    worst(gap.position, safety * std::abs(one[i + 1] - other[i + 1]) / relative[i]);
                const double whole = other[i + 1] / relative[i] + held[i] * timeline.spot[i];
                gap.largest_position = std::max(gap.largest_position, std::abs(whole));
            }
        }
    }
    return gap;
}

void Refinement::adopt(std::vector<Table> finer, const Split& split, RefinedTables& refined) const {
    const double tolerance = domain_.tolerance * (domain_.smooth() ? 1 : kRoughSlack);
    const double seconds =
        1e-7 * static_cast<double>(finer.size() * probes_.size() * domain_.regimes);
    parallel_for(finer.size(), seconds, [&](std::size_t index) {
        Table& table = finer[index];
        const int date = table.date();
        const Gap gap =
            compare(refined.tables[date], table, split, date, domain_.covered[date], false);
        refined.excess[date] = gap.excess(tolerance, split.size);
        if (date == 0) {
            // Around the spot too, since two errors can cross at one point.
            const double around = domain_.smooth() ? 0.5 : table.spacing() / 2;
            refined.start = compare(refined.tables[0], table, split, 0, around, true);
            refined.start.largest_position = gap.largest_position;
        }
        refined.tables[date] = std::move(table);
    });
}

std::vector<bool> Refinement::unsettled(const RefinedTables& refined, const Split& split,
                                        int level) const {
    // Only a smooth law's later dates gain from finer grids. With three assets each level costs
    // three times the last, so they get one more, and only if it is likely to settle them all.
    const double highest = *std::max_element(refined.excess.begin(), refined.excess.end());
    const bool helps = domain_.smooth() &&
                       (domain_.assets == 2 ? level <= 3 : level == 2 && highest < kOneLevelGain);
    std::vector<bool> dates;
    for (const double excess : refined.excess) dates.push_back(helps && excess > 1);
    if (refined.start.excess(domain_.tolerance, split.size) > 1) dates[0] = true;
    return dates;
}

RefinedTables Refinement::refine(const Claim& claim, const Split& split, int top) {
    RefinedTables refined;
    refined.tables = solve(0, meshes_[0], claim, split);
    refined.excess.resize(refined.tables.size());
    refined.size = meshes_[1].largest();
    adopt(solve(1, meshes_[1], claim, split), split, refined);
    for (int level = 2; level <= top; ++level) {
        const std::vector<bool> dates = unsettled(refined, split, level);
        if (std::count(dates.begin(), dates.end(), true) == 0) break;
        if (!(refined.start.value <= 10 * split.size)) break;  // past saving
        const Mesh mesh = mesher_.for_tables(level, dates);
        const bool hopeless =
            !domain_.smooth() && refined.start.excess(domain_.tolerance, split.size) >
                                     std::pow(kRoughGain, top + 1 - level);
        if (hopeless && mesh.working_bytes(domain_) > kDearBytes) break;
        const double more = mesh.table_bytes(domain_);
        refined.out_of_memory = more + mesh.working_bytes(domain_) > spare_bytes_;
        if (refined.out_of_memory) break;
        spare_bytes_ -= more;
        refined.size = std::max(refined.size, mesh.largest());
        adopt(solve(level, mesh, claim, split), split, refined);
    }
    return refined;
}

}  // namespace quadhedge::detail::joint
