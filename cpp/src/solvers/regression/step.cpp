#include "solvers/regression/step.hpp"

#include "models/linear_part.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail::regression {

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

Step::Step(const TrainingPaths& paths, const Sites& sites, Origin origin, const Part& part,
           int function, const FittedValues& fitted_values, Outcomes& outcomes)
    : paths_(paths),
      sites_(sites),
      origin_(origin),
      discount_(cash_needed(paths.timeline(), origin.date, origin.date + 1)),
      outcomes_(outcomes),
      noise_(sites.tiles()) {
    const std::size_t tiles = outcomes.tiles, batches = tiles / kBatchTiles;
    if (!paths.trades_all()) untraded_.resize(tiles * outcomes.assets);
    const auto walk = [&](std::size_t task, Tile* ends) {
        draw(task, part, function, fitted_values, ends);
    };
    if (const Claim* due = part.due(origin.date + 1)) {
        shares_.resize(tiles);
        const Tiles paid = payoffs(paths, *due, batches, 1, walk);
        for (std::size_t i = 0; i < tiles; ++i)
            outcomes_.value[i] += discount_ * shares_[i] * paid[i];
    } else {
        parallel_for(batches, paths.seconds_per_step() * static_cast<double>(tiles * kLanes),
                     [&](std::size_t task) { walk(task, nullptr); });
    }
    if (!paths.trades_all())
        whole_value_.assign(outcomes_.value.data(), outcomes_.value.data() + tiles);
}

void Step::draw(std::size_t task, const Part& part, int function, const FittedValues& fitted_values,
                Tile* ends) {
    const int d = outcomes_.assets, date = origin_.date, regime = origin_.regime;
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
        paths_.grow(batch, i, sites_[tile / kBranches], x, s, gain);
        outcomes_.gamma[tile] = paths_.next_gamma(date, batch.regime[i]);
        outcomes_.pricing_weight[tile] = paths_.pricing_weight(date, regime, outcomes_.gamma[tile],
                                                               paths_.feedback(date, regime, gain));
        if (!untraded_.empty()) paths_.split(date, regime, gain, &untraded_[tile * d]);
        const Arrival arrival{date,   sites_,          tile / kBranches,
                              {x, s}, batch.regime[i], fitted_values};
        const Worth worth = part.arrive(function, arrival, ends ? ends + i * d : nullptr);
        outcomes_.value[tile] = discount_ * worth.value;
        if (ends) shares_[tile] = worth.share;
    }
}

Targets Step::values(const FittedValue& guess) {
    Targets targets{sites_, Tiles(sites_.tiles())};
    for_tiles(sites_.tiles(), 1e-7 * sites_.assets,
              [&](std::size_t i) { targets.values[i] = estimate(i, guess); });
    return targets;
}

Tile Step::estimate(std::size_t tile, const FittedValue& guess) {
    const int d = outcomes_.assets;
    alignas(64) Tile exposure[max_assets], gradient[max_assets];
    const Tile value = guess.value_and_exposure(sites_[tile], exposure);
    sites_.to_money(tile, exposure);
    if (!untraded_.empty()) {
        guess.value_and_gradient(sites_[tile], gradient);
        sites_.to_money(tile, gradient);
    }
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
