#include "solvers/regression/step.hpp"

#include "models/linear_part.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail::regression {

Tiles payoffs(const Timeline& timeline, const Claim& claim, const Tiles& s) {
    constexpr std::size_t kTilesPerCall = 512;  // enough to repay a call of a Python function
    const std::size_t d = timeline.assets;
    Tiles out(s.size() / d);
    std::vector<double> prices(kTilesPerCall * kLanes * d);
    for (std::size_t first = 0; first < out.size(); first += kTilesPerCall) {
        poll();
        const std::size_t count = std::min(kTilesPerCall, out.size() - first) * kLanes;
        for (std::size_t i = 0; i < count; i += kLanes)
            for (std::size_t a = 0; a < d; ++a)
                Tile::Map(&prices[i * d + a], Eigen::InnerStride<>(d)) =
                    s[(first + i / kLanes) * d + a] * timeline.spot[a];
        claim.evaluate(count, timeline.assets, prices.data(), out[first].data());
    }
    return out;
}

Tiles payoffs(const TrainingPaths& paths, const Claim& claim, std::size_t batches, int steps,
              const std::function<void(std::size_t, Tile*)>& walk) {
    constexpr std::size_t kRoundBatches = 32;
    const std::size_t each = kBatchTiles * paths.timeline().assets;
    Tiles paid, walked, ends;
    const auto pay = [&] {
        const Tiles more = payoffs(paths.timeline(), claim, walked);
        paid.insert(paid.end(), more.begin(), more.end());
    };
    for (std::size_t first = 0; first < batches; first += kRoundBatches) {
        const std::size_t tasks = std::min(kRoundBatches, batches - first);
        ends.resize(tasks * each);
        parallel_for(
            tasks, paths.seconds_per_step() * steps * static_cast<double>(tasks * kBatch),
            [&](std::size_t task) { walk(first + task, &ends[task * each]); }, pay);
        walked.swap(ends);
    }
    pay();
    return paid;
}

Step::Step(const TrainingPaths& paths, const Sites& sites, Origin origin,
           const FittedValues& fitted_values, const Claim& claim, Outcomes& outcomes)
    : paths_(paths),
      sites_(sites),
      origin_(origin),
      discount_(cash_needed(paths.timeline(), origin.date, origin.date + 1)),
      outcomes_(outcomes),
      noise_(sites.tiles()) {
    const std::size_t tiles = outcomes.tiles, batches = tiles / kBatchTiles;
    if (!paths.trades_all()) untraded_.resize(tiles * sites.assets);
    if (origin.date + 1 < paths.timeline().steps) {
        parallel_for(
            batches, paths.seconds_per_step() * static_cast<double>(tiles * kLanes),
            [&](std::size_t task) { draw(task, &fitted_values[origin.date + 1], nullptr); });
    } else {
        const Tiles paid = payoffs(paths, claim, batches, 1, [&](std::size_t task, Tile* ends) {
            draw(task, nullptr, ends);
        });
        for (std::size_t i = 0; i < tiles; ++i) outcomes_.value[i] = discount_ * paid[i];
    }
    if (!paths.trades_all())
        whole_value_.assign(outcomes_.value.data(), outcomes_.value.data() + tiles);
}

void Step::draw(std::size_t task, const std::vector<FittedValue>* later, Tile* ends) {
    const int d = sites_.assets, date = origin_.date, regime = origin_.regime;
    Batch batch =
        paths_.start(origin_.use, origin_.round * (outcomes_.tiles / kBatchTiles) + task, regime);
    paths_.advance(date, batch);
    // Each site takes consecutive paths, which is part of what a seed means.
    static_assert(kBranches == kLanes);
    for (std::size_t i = 0; i < kBatchTiles; i += kLanes) {
        basket_kernels().transpose(d, batch.log_return[i * d].data());
        basket_kernels().transpose(1, batch.regime[i].data());
    }
    for (std::size_t i = 0; i < kBatchTiles; ++i) {
        const std::size_t tile = task * kBatchTiles + i;
        alignas(64) Tile x[max_assets], s[max_assets];
        Tile* gain = &outcomes_.gain[tile * d];
        paths_.grow(batch, i, sites_[tile / kBranches], x, later ? s : ends + i * d, gain);
        outcomes_.gamma[tile] = paths_.next_gamma(date, batch.regime[i]);
        outcomes_.pricing_weight[tile] = paths_.pricing_weight(date, regime, outcomes_.gamma[tile],
                                                               paths_.feedback(date, regime, gain));
        if (!untraded_.empty()) paths_.split(date, regime, gain, &untraded_[tile * d]);
        if (!later) continue;
        Tile& value = outcomes_.value[tile].setZero();
        for_regimes(batch.regime[i], [&](int to, const auto& lanes) {
            value = lanes.select(discount_ * (*later)[to].value({x, s}), value);
        });
    }
}

Targets Step::values(const FittedValue& guess) {
    Targets targets{sites_, Tiles(sites_.tiles())};
    for_tiles(sites_.tiles(), 1e-7 * sites_.assets,
              [&](std::size_t i) { targets.values[i] = estimate(i, guess); });
    return targets;
}

Tile Step::estimate(std::size_t tile, const FittedValue& guess) {
    const int d = sites_.assets;
    alignas(64) Tile exposure[max_assets], gradient[max_assets];
    const Tile value = guess.value_and_exposure(sites_[tile], exposure);
    if (!untraded_.empty()) guess.value_and_gradient(sites_[tile], gradient);
    Tile sum = Tile::Zero(), squares = sum;
    for (std::size_t i = tile * kBranches; i < (tile + 1) * kBranches; ++i) {
        if (!untraded_.empty())
            outcomes_.value[i] = whole_value_[i] - dot(d, gradient, &untraded_[i * d]);
        const Tile missed = outcomes_.pricing_weight[i] *
                            (outcomes_.value[i] - value - dot(d, exposure, &outcomes_.gain[i * d]));
        sum += missed, squares += missed.square();
    }
    const Tile mean = sum * (1.0 / kBranches);
    noise_[tile] = (squares - sum * mean) * sites_.root_weight[tile].square() *
                   (1.0 / (kBranches * (kBranches - 1)));
    return value + mean;
}

double Step::noise() const {
    double sum = 0;
    for (const Tile& tile : noise_) sum += tile.sum();
    return sum;
}

}  // namespace quadhedge::detail::regression
