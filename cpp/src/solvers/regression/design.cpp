#include "solvers/regression/design.hpp"

#include <algorithm>

#include "kernels/elementary.hpp"
#include "numerics/checks.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail::regression {
namespace {

/// A wide site is a path's end plus an independent Gaussian of the same covariance, times
/// kWideScale. It spreads as if it had set out this share of the maturity before date 0.
constexpr double kWideScale = 1.1, kHeadStart = 0.25;
/// More weight on the wide sites helps where few paths go, at the cost of where most do.
constexpr double kWideRootWeight = 0.4;
/// Of the wide sites: a query beyond them warns.
constexpr double kDeviationsCovered = 3.5;
/// Beyond this multiple of the spot a point counts for less, or a few would decide the whole fit.
constexpr double kHighPrice = 3;

/// `wide` at every fourth site, and `usual` at the others.
Tile by_width(double usual, double wide) {
    return Tile::NullaryExpr([=](Eigen::Index lane) { return lane % 4 == 3 ? wide : usual; });
}

}  // namespace

Design::Design(const TrainingPaths& paths, std::size_t points)
    : timeline_(paths.timeline()),
      tiles_(points / kLanes),
      mean_(timeline_.assets),
      covariance_(Matrix::Zero(timeline_.assets, timeline_.assets)),
      deviations_(tiles_ * timeline_.assets, Tile::Zero()) {
    simulate_ends(paths);
    const int d = timeline_.assets;
    const double share = 1 / static_cast<double>(points);
    for (std::size_t i = 0; i < tiles_ * d; ++i) mean_[i % d] += share * deviations_[i].sum();
    for (std::size_t i = 0; i < tiles_; ++i) {
        Tile* row = &deviations_[i * d];
        for (int a = 0; a < d; ++a) row[a] -= mean_[a];
        for (int a = 0; a < d; ++a)
            for (int b = 0; b < d; ++b) covariance_(a, b) += share * (row[a] * row[b]).sum();
    }
    for (int a = 0; a < d; ++a) {
        covariance_(a, a) = covariance_(a, a) * (1 + 1e-9) + 1e-18;
        priced_mean_.push_back(-timeline_.log_discount.back() -
                               timeline_.dividend[a] * timeline_.maturity - covariance_(a, a) / 2);
        if (const auto [low, high] = range(timeline_.steps, a); !(low > -150 && high < 150))
            fail("the log price of asset ", a, " ranges from ", roughly(low), " to ", roughly(high),
                 ", too far for Regression: lower its drift or volatility, or the maturity");
    }
    scatter(paths);
}

void Design::simulate_ends(const TrainingPaths& paths) {
    const double seconds =
        paths.seconds_per_step() * timeline_.steps * static_cast<double>(tiles_ * kLanes);
    parallel_for(tiles_ / kBatchTiles, seconds, [&](std::size_t task) {
        Batch batch = paths.start(Use::sites, task);
        Tile* ends = &deviations_[task * kBatchTiles * timeline_.assets];
        for (int step = 0; step < timeline_.steps; ++step) {
            paths.advance(step, batch);
            for (std::size_t i = 0; i < batch.log_return.size(); ++i)
                ends[i] += batch.log_return[i];
        }
    });
}

void Design::scatter(const TrainingPaths& paths) {
    const int d = timeline_.assets;
    const Matrix factor = cholesky(covariance_).value();
    std::vector<double> normals;
    for (std::size_t tile = 0; tile < tiles_; ++tile) {
        if (tile % kBatchTiles == 0)
            paths.start(Use::jitter, tile / kBatchTiles, 0).draws.normals(d, normals);
        for (int a = 0; a < d; ++a) {
            Tile& deviation = deviations_[tile * d + a];
            for (int b = 0; b <= a; ++b)
                deviation += by_width(0, factor(a, b)) *
                             Tile::Map(&normals[b * kBatch + tile % kBatchTiles * kLanes]);
            deviation *= by_width(1, kWideScale);
        }
    }
}

Sites Design::at(int date) const {
    const int d = timeline_.assets;
    const double t = elapsed(date);
    const Tile spread = by_width(std::sqrt(t), std::sqrt(t + kHeadStart));
    Sites sites{d, Tiles(tiles_ * d), Tiles(tiles_ * d), Tiles(tiles_)};
    for_tiles(tiles_, 2e-8 * d, [&](std::size_t i) {
        // The wide sites' centres run in eight stages from the real mean to the priced one.
        Tile priced = by_width(0, static_cast<double>(2 * i % 8) / 7), highest = Tile::Zero();
        priced[7] += 1.0 / 7;
        Tile *x = &sites.x[i * d], *s = &sites.s[i * d];
        for (int a = 0; a < d; ++a)
            x[a] = t * (mean_[a] + priced * (priced_mean_[a] - mean_[a])) +
                   spread * deviations_[i * d + a];
        elementary_kernels().exp(d * kLanes, x->data(), s->data());
        for (int a = 0; a < d; ++a) highest = highest.max(s[a]);
        sites.root_weight[i] = by_width(1, kWideRootWeight) * (kHighPrice / highest).min(1.0);
    });
    return sites;
}

ExtremeStart Design::extreme_start(int steps) const {
    const int d = timeline_.assets;
    ExtremeStart start{};
    double variance = 0;
    for (int a = 0; a < d; ++a) {
        start.log_spot.push_back(std::log(timeline_.spot[a]));
        for (int b = 0; b < d; ++b) variance += (covariance_(a, a) - covariance_(a, b)) / (d * d);
    }
    start.spread = std::sqrt(variance * (1 - elapsed(timeline_.steps - steps)));
    return start;
}

std::pair<double, double> Design::range(int date, int asset) const {
    const double t = elapsed(date);
    const double reach = kDeviationsCovered * kWideScale *
                         std::sqrt(2 * (t + kHeadStart) * covariance_(asset, asset));
    const auto [low, high] = std::minmax(mean_[asset], priced_mean_[asset]);
    return {t * low - reach, t * high + reach};
}

}  // namespace quadhedge::detail::regression
