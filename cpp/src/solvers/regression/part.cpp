#include "solvers/regression/part.hpp"

#include <numeric>

#include "models/linear_part.hpp"

namespace quadhedge::detail::regression {

void to_rows(const Timeline& timeline, std::size_t tiles, const Tile* s, double* prices) {
    const std::size_t d = timeline.assets;
    for (std::size_t i = 0; i < tiles; ++i)
        for (std::size_t a = 0; a < d; ++a)
            Tile::Map(prices + i * kLanes * d + a, Eigen::InnerStride<>(d)) =
                s[i * d + a] * timeline.spot[a];
}

Tiles payoffs(const Timeline& timeline, const Claim& claim, const Tiles& s) {
    constexpr std::size_t kTilesPerCall = 512;  // enough to repay a call of a Python function
    const std::size_t d = timeline.assets;
    Tiles out(s.size() / d);
    std::vector<double> prices(kTilesPerCall * kLanes * d);
    for (std::size_t first = 0; first < out.size(); first += kTilesPerCall) {
        poll();
        const std::size_t tiles = std::min(kTilesPerCall, out.size() - first);
        to_rows(timeline, tiles, &s[first * d], prices.data());
        claim.evaluate(tiles * kLanes, timeline.assets, prices.data(), out[first].data());
    }
    return out;
}

Tile Arrival::later(int function, Point point) const {
    Tile value = Tile::Zero();
    for_regimes(regimes, [&](int to, const auto& lanes) {
        value = lanes.select(fitted[date + 1][to][function].value(point), value);
    });
    return value;
}

std::optional<int> Part::successor(int date, int function) const {
    return date + 1 < last() ? std::optional(function) : std::nullopt;
}

FittedValue Part::guess(const Design&, int date, const FittedValue* successor) const {
    return successor ? one_step_earlier(*successor, date) : FittedValue(timeline_.assets);
}

FittedValue Part::linear_part(const Design& design, int date, const Claim& claim) const {
    const Sites sites = design.at(date);
    FittedValue fitted_value(timeline_.assets);
    fit_value(fitted_value, {sites, payoffs(timeline_, claim, sites.s)});
    fitted_value.linear_exposure = fitted_value.linear;
    return fitted_value;
}

FittedValue Part::one_step_earlier(FittedValue fitted_value, int date) const {
    for (const double amount : fitted_value.linear) fitted_value.constant -= amount;
    fitted_value.constant *= cash_needed(timeline_, date, date + 1);
    for (int a = 0; a < timeline_.assets; ++a) {
        const double kept = shares_needed(timeline_, a, date, date + 1);
        fitted_value.constant += fitted_value.linear[a] *= kept;
        fitted_value.linear_exposure[a] *= kept;
    }
    return fitted_value;
}

// It is measured between pairs of points. A jump counts as spread over a typical distance.
double Part::payoff_size(const Design& design, int date, const Claim& claim) const {
    const int d = timeline_.assets;
    const Sites sites = design.at(date);
    const Tiles paid = payoffs(timeline_, claim, sites.s);
    std::vector<double> distances(paid.size() * kLanes - 1);
    for (std::size_t i = 0; i < distances.size(); ++i)
        for (int a = 0; a < d; ++a)
            distances[i] = std::max(
                distances[i], std::abs(entry(sites.s, i + 1, d, a) - entry(sites.s, i, d, a)));
    const double typical = std::accumulate(distances.begin(), distances.end(), 0.0) /
                           static_cast<double>(distances.size());
    // Among many assets no two sites differ alike in all of them, so all prices are also raised.
    Tiles raised = sites.s;
    for (Tile& s : raised) s += typical;
    raised = payoffs(timeline_, claim, raised);
    double size = 1e-3 * std::abs(entry(paid, 0));  // for a constant
    for (std::size_t i = 0; i < distances.size(); ++i)
        size = std::max(
            {size, std::abs(entry(raised, i) - entry(paid, i)) / typical,
             std::abs(entry(paid, i + 1) - entry(paid, i)) / std::max(distances[i], typical)});
    return size;
}

}  // namespace quadhedge::detail::regression
