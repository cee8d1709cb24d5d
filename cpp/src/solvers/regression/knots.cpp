#include "solvers/regression/knots.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "numerics/special.hpp"

namespace quadhedge::detail::regression {
namespace {

/// Knots are placed by the order of so many tiles of points: more are slower to sort.
constexpr std::size_t kKnotTiles = 512;
/// How much of the knots' density follows the bending of the curve, and not the points alone.
constexpr double kBendingShare = 0.65;

/// One of a term's curves at `places`, or its slope. Zero before the term has knots.
std::vector<double> read_curve(const Term& term, const Curve& curve,
                               const std::vector<double>& places, bool slopes) {
    std::vector<double> out(places.size());
    for (std::size_t first = 0; first < out.size() && !term.knots.empty(); first += kLanes) {
        const std::size_t count = std::min<std::size_t>(kLanes, out.size() - first);
        Tile u = Tile::Zero(), slope;
        std::copy_n(&places[first], count, u.data());
        Stencil at;
        at.locate(term.knots, u, Tile::Ones());
        const Tile height = at.height(curve, slope);
        std::copy_n((slopes ? slope : height).data(), count, &out[first]);
    }
    return out;
}

/// Points that are spread out sort several times faster when they are first dealt into buckets.
void sort_by_index(std::vector<std::pair<double, double>>& points) {
    const auto [lowest, highest] = std::minmax_element(points.begin(), points.end());
    const double low = lowest->first, most = static_cast<double>(points.size() - 1);
    const double density = most / (highest->first - low);
    const auto bucket = [&](const auto& point) {
        const double place = (point.first - low) * density;
        return static_cast<std::size_t>(place > 0 ? std::min(place, most) : 0);
    };
    std::vector<std::size_t> starts(points.size() + 1, 0);
    for (const auto& point : points) ++starts[bucket(point)];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (const auto& point : std::vector(points)) points[--starts[bucket(point)]] = point;
    for (std::size_t i = 0; i < points.size(); ++i)
        if (starts[i + 1] > starts[i] + 1)
            std::sort(points.data() + starts[i], points.data() + starts[i + 1]);
}

/// The knots that cut `mass`, given between consecutive `edges`, into equal parts.
std::vector<double> equal_parts(const std::vector<double>& edges, const std::vector<double>& mass,
                                int count) {
    const double part = std::accumulate(mass.begin(), mass.end(), 0.0) / (count - 1);
    std::vector<double> knots{edges.front()};
    double before = 0;
    std::size_t bin = 0;
    for (int k = 1; k + 1 < count; ++k) {
        while (bin + 1 < mass.size() && before + mass[bin] < k * part) before += mass[bin++];
        knots.push_back(edges[bin] +
                        (edges[bin + 1] - edges[bin]) * (k * part - before) / mass[bin]);
    }
    knots.push_back(edges.back());
    return knots;
}

}  // namespace

void place_knots(Term& term, const Targets& targets, int count) {
    constexpr std::size_t kTail = 4, kBin = 8;      // points beyond each end knot, and to a bin
    std::vector<std::pair<double, double>> points;  // u and its weight
    points.reserve(kKnotTiles * kLanes);
    Reading reading;
    for (std::size_t tile = 0; tile < std::min(targets.tiles(), kKnotTiles); ++tile) {
        term.read(targets.sites[tile], reading, false);
        for (int lane = 0; lane < kLanes; ++lane)
            points.emplace_back(reading.u[lane], square(targets.sites.root_weight[tile][lane]));
    }
    sort_by_index(points);

    // Knots are spaced by a low power of the density of the points, and of that of the bending.
    std::vector<double> edges{points[kTail].first}, even, bent;
    for (std::size_t i = kTail; i + kBin + kTail < points.size(); i += kBin) {
        const double low = edges.back(), high = points[i + kBin].first;
        if (!(high > low)) continue;
        double weight = 0;
        for (std::size_t j = i; j < i + kBin; ++j) weight += points[j].second;
        edges.push_back(high);
        even.push_back((high - low) * std::sqrt(std::sqrt(weight / (high - low))));
    }
    const std::vector<double> slopes = read_curve(term, term.value, edges, true);
    for (std::size_t i = 0; i < even.size(); ++i)
        bent.push_back(even[i] *
                       std::sqrt(std::abs(slopes[i + 1] - slopes[i]) / (edges[i + 1] - edges[i])));
    if (!(edges.back() - edges.front() > 1e-10 * std::abs(edges.front())))
        edges = {edges[0], edges[0] + 1 + std::abs(edges[0])}, even = bent = {1};
    const double all_even = std::accumulate(even.begin(), even.end(), 0.0);
    const double all_bent = std::accumulate(bent.begin(), bent.end(), 0.0);
    for (std::size_t i = 0; all_bent > 0 && i < even.size(); ++i)
        even[i] = (1 - kBendingShare) * even[i] / all_even + kBendingShare * bent[i] / all_bent;

    const std::vector<double> knots = equal_parts(edges, even, count);
    const SplineBasis basis(knots);
    for (Curve* curve : {&term.value, &term.exposure})
        *curve = basis.through(read_curve(term, *curve, knots, false).data());
    term.knots = knots;
}

}  // namespace quadhedge::detail::regression
