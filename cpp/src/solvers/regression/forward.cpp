#include "solvers/regression/forward.hpp"

#include <algorithm>
#include <utility>

#include "numerics/threads.hpp"

namespace quadhedge::detail::regression {
namespace {

/// The step of a tile of paths, in the money of date 0.
struct Move {
    Tile value;     ///< fitted, before the step
    Tile gain;      ///< of the position at a wealth equal to the value, less what is paid
    Tile feedback;  ///< ρ·ξ: the further gain for each unit by which the wealth falls short
    Tile foreseen;  ///< the value, the gain, and to first order the change that no trade can follow
    Tile pricing_weight;
};

/// A batch of paths on their way to maturity.
class HedgedPaths {
  public:
    HedgedPaths(const TrainingPaths& paths, const FittedClaim& claim, Use use, std::size_t index,
                std::optional<int> regime = {})
        : paths_(paths),
          claim_(claim),
          d_(paths.timeline().assets),
          batch_(paths.start(use, index, regime)),
          x_(kBatchTiles * d_, Tile::Zero()),
          s_(kBatchTiles * d_, Tile::Ones()),
          next_x_(x_.size()),
          next_s_(s_.size()),
          xi_(kBatchTiles * d_),
          paid_(kBatchTiles),
          memory_(kBatch * claim.slots()) {
        if (!claim.claim().plain()) settle(0, s_);
    }

    const Batch& batch() const { return batch_; }
    const Tiles& s() const { return s_; }
    /// [asset], of one tile's last step.
    const Tile* xi(std::size_t tile) const { return &xi_[tile * d_]; }

    /// Calls `visit(tile, move)` for each tile. A plain payoff is left for the caller to pay.
    void step(int date, const std::function<void(std::size_t, const Move&)>& visit) {
        const Tiles regimes = batch_.regime;
        paths_.advance(date, batch_);
        for (std::size_t i = 0; i < kBatchTiles; ++i)
            paths_.grow(batch_, i, {&x_[i * d_], &s_[i * d_]}, &next_x_[i * d_], &next_s_[i * d_],
                        &xi_[i * d_]);
        remembered_ = memory_;
        const bool pays = !claim_.claim().plain() && claim_.acts(date + 1);
        if (pays) settle(date + 1, next_s_);
        const double discount = paths_.timeline().discount(date + 1);
        for (std::size_t i = 0; i < kBatchTiles; ++i) {
            std::optional<Move> all;
            for_regimes(regimes[i], [&](int regime, const auto& lanes) {
                const Move own = move(date, regime, i);
                if (!all) return void(all = own);
                for (const auto field : {&Move::value, &Move::gain, &Move::feedback,
                                         &Move::foreseen, &Move::pricing_weight})
                    *all.*field = lanes.select(own.*field, *all.*field);
            });
            if (pays) all->gain -= discount * paid_[i], all->foreseen -= discount * paid_[i];
            visit(i, *all);
        }
        x_.swap(next_x_), s_.swap(next_s_);
    }

    /// Each path goes on from where path `sources[path]` is, with its weight and its forecast.
    void branch(const std::vector<std::size_t>& sources, Tile* z, Tile* foreseen) {
        const std::pair<Tile*, int> arrays[] = {
            {x_.data(), d_}, {s_.data(), d_}, {batch_.regime.data(), 1}, {z, 1}, {foreseen, 1}};
        for (const auto& [tiles, width] : arrays) {
            const Tiles old(tiles, tiles + kBatchTiles * width);
            for (std::size_t i = 0; i < kBatch; ++i)
                for (int a = 0; a < width; ++a)
                    entry(tiles, i, width, a) = entry(old, sources[i], width, a);
        }
        remembered_ = memory_;
        const std::size_t slots = claim_.slots();
        for (std::size_t i = 0; i < kBatch; ++i)
            std::copy_n(remembered_.data() + sources[i] * slots, slots, memory_.data() + i * slots);
    }

  private:
    void settle(int date, const Tiles& s) {
        prices_.resize(kBatch * d_);
        to_rows(paths_.timeline(), kBatchTiles, s.data(), prices_.data());
        claim_.settle(date, kBatch, prices_.data(), memory_.data(), paid_[0].data());
    }

    /// As if all the paths of the tile had been in `regime`.
    Move move(int date, int regime, std::size_t tile) const {
        const double discount = paths_.timeline().discount(date);
        const std::size_t slots = claim_.slots();
        const Memories memories{remembered_.data() + tile * kLanes * slots, slots, kLanes};
        const Point point{&x_[tile * d_], &s_[tile * d_]};
        const Tile* xi = &xi_[tile * d_];
        alignas(64) Tile slopes[max_assets], traded[max_assets], untraded[max_assets];
        Move move;
        move.feedback = paths_.feedback(date, regime, xi);
        move.pricing_weight = paths_.pricing_weight(
            date, regime, paths_.next_gamma(date, batch_.regime[tile]), move.feedback);
        move.foreseen.setZero();
        if (!paths_.trades_all()) {
            std::copy_n(std::exchange(xi, traded), d_, traded);
            paths_.split(date, regime, traded, untraded);
            claim_.read(date, regime, point, memories, &FittedValue::value_and_gradient, slopes);
            move.foreseen = discount * dot(d_, slopes, untraded);
        }
        move.value = discount * claim_.read(date, regime, point, memories,
                                            &FittedValue::value_and_exposure, slopes);
        move.gain = discount * dot(d_, slopes, xi);
        move.foreseen += move.value + move.gain;
        return move;
    }

    const TrainingPaths& paths_;
    const FittedClaim& claim_;
    int d_;
    Batch batch_;
    Tiles x_, s_, next_x_, next_s_, xi_, paid_;
    std::vector<double> memory_, remembered_;  // [path][slot], after a step and before it
    std::vector<double> prices_;
};

/// Runs `walk(task)` for each batch of `count` paths, and returns what they still owe, discounted.
Tiles walk_batches(const TrainingPaths& paths, const FittedClaim& claim, std::size_t count,
                   const std::function<HedgedPaths(std::size_t)>& walk) {
    const Timeline& timeline = paths.timeline();
    if (!claim.claim().plain()) {
        const double seconds =
            paths.seconds_per_step() * timeline.steps * static_cast<double>(count);
        parallel_for(count / kBatch, claim.serial() ? 0 : seconds, walk);
        return Tiles(count / kLanes, Tile::Zero());
    }
    Tiles paid = payoffs(paths, claim.claim(), count / kBatch, timeline.steps,
                         [&](std::size_t task, Tile* ends) {
                             const HedgedPaths walkers = walk(task);
                             std::copy(walkers.s().begin(), walkers.s().end(), ends);
                         });
    const double discount = timeline.discount(timeline.steps);
    for (Tile& payment : paid) payment *= discount;
    return paid;
}

/// Z at date 0, by regime. It tilts the regimes' probabilities as the price does.
std::vector<double> first_weights(const TrainingPaths& paths) {
    const StepWeights& weights = paths.weights();
    std::vector<double> z(weights.states(), 1);
    if (weights.states() == 1 || paths.problem().local) return z;
    double mean = 0;
    for (int r = 0; r < weights.states(); ++r)
        mean += paths.timeline().state[r] * (z[r] = weights.at(0, r).gamma);
    for (double& weight : z) weight /= mean;
    return z;
}

/// The variance of Z grows exponentially with the squared Sharpe ratio, until a few paths carry all
/// the weight. Before that, systematic resampling by |Z| evens it out, without bias.
void resample(HedgedPaths& walkers, Tile* z, Tile* foreseen) {
    constexpr double kLeastEffectiveShare = 0.75;  // resampling sooner would add noise of its own
    auto weights = Eigen::ArrayXd::Map(z->data(), kBatch);
    const double sum = weights.abs().sum(), share = sum / kBatch;
    if (!(sum * share < kLeastEffectiveShare * weights.square().sum())) return;
    Draws draws = walkers.batch().draws;
    ++draws.move;  // past the draws of the first regimes
    const double offset = draws.stream(0, Draws::kStart).uniform();
    std::vector<std::size_t> sources(kBatch);
    std::size_t source = 0;
    double reached = std::abs(weights[0]);
    for (std::size_t i = 0; i < kBatch; ++i) {
        while (source + 1 < kBatch && reached < (static_cast<double>(i) + offset) * share)
            reached += std::abs(weights[++source]);
        sources[i] = source;
    }
    walkers.branch(sources, z, foreseen);
    for (double& weight : weights) weight = std::copysign(share, weight);
}

}  // namespace

Tiles hedging_errors(const TrainingPaths& paths, const FittedClaim& claim, double capital,
                     std::size_t count) {
    Tiles wealth(count / kLanes, Tile::Constant(capital));
    const double follows_gap = paths.problem().local ? 0 : 1;
    Tiles errors = walk_batches(paths, claim, count, [&](std::size_t task) {
        HedgedPaths walkers(paths, claim, Use::risk, task);
        for (int date = 0; date < paths.timeline().steps; ++date) {
            walkers.step(date, [&](std::size_t i, const Move& move) {
                Tile& own = wealth[task * kBatchTiles + i];
                own += move.gain + follows_gap * (move.value - own) * move.feedback;
            });
        }
        return walkers;
    });
    for (std::size_t i = 0; i < errors.size(); ++i) errors[i] -= wealth[i];
    return errors;
}

NormalEquations whole_path_errors(const TrainingPaths& paths, const FittedClaim& claim, int regime,
                                  std::size_t count, std::size_t round) {
    const int d = paths.timeline().assets;
    const StateWeights first = paths.weights().at(0, regime);
    // The neutral money is E[(B⁻¹ γ' ξ − ρ U) C'], and C' is its fit plus E[Σ Z ε] from date 1 on.
    const std::size_t tiles = count / kLanes;
    Tiles factors(tiles * d), missed(tiles, Tile::Zero()), z(tiles, Tile::Ones()), foreseen(tiles);
    const Tiles paid = walk_batches(paths, claim, count, [&](std::size_t task) {
        HedgedPaths walkers(paths, claim, Use::position, round * (count / kBatch) + task, regime);
        const Batch& batch = walkers.batch();
        for (int date = 0; date < paths.timeline().steps; ++date) {
            walkers.step(date, [&](std::size_t i, const Move& move) {
                const std::size_t k = task * kBatchTiles + i;
                if (date > 0) {
                    missed[k] += z[k] * (move.value - foreseen[k]);
                    z[k] *= move.pricing_weight;
                }
                foreseen[k] = move.foreseen;
                for (int a = 0; a < d && date == 0; ++a)
                    factors[k * d + a] = paths.next_gamma(0, batch.regime[i]) *
                                             dot(d, first.inverse + a * d, walkers.xi(i)) -
                                         first.rho[a] * move.pricing_weight;
            });
        }
        return walkers;
    });
    const auto fill = [&](std::size_t k, Tile* columns) {
        const Tile error = missed[k] + z[k] * (paid[k] - foreseen[k]);
        for (int a = 0; a < d; ++a) columns[a] = error * factors[k * d + a];
        columns[d] = Tile::Ones();
    };
    return {tiles, d, fill};
}

void add_shortfalls(const TrainingPaths& paths, const FittedClaim& claim, std::size_t count,
                    Shortfalls& shortfalls) {
    const std::vector<double> by_regime = first_weights(paths);
    const std::size_t done = shortfalls.price.size();
    shortfalls.price.resize(done + count / kBatch);
    shortfalls.mean_square.resize(done + count / kBatch);
    Tiles z(count / kLanes), foreseen(z.size());
    const auto settle = [&](std::size_t k, const Tile& value) {
        const Tile epsilon = value - foreseen[k];
        shortfalls.price[done + k / kBatchTiles] += (z[k] * epsilon).sum() / kBatch;
        shortfalls.mean_square[done + k / kBatchTiles] +=
            (z[k].abs() * epsilon.square()).sum() / kBatch;
    };
    const Tiles paid = walk_batches(paths, claim, count, [&](std::size_t task) {
        HedgedPaths walkers(paths, claim, Use::price, done + task);
        for (std::size_t i = 0; i < kBatch; ++i)
            entry(z, task * kBatch + i) =
                by_regime[static_cast<int>(entry(walkers.batch().regime, i))];
        const std::size_t first = task * kBatchTiles;
        for (int date = 0; date < paths.timeline().steps; ++date) {
            if (date > 0) resample(walkers, &z[first], &foreseen[first]);
            walkers.step(date, [&](std::size_t i, const Move& move) {
                if (date > 0) settle(first + i, move.value);
                z[first + i] *= move.pricing_weight;
                foreseen[first + i] = move.foreseen;
            });
        }
        return walkers;
    });
    for (std::size_t k = 0; k < paid.size(); ++k) settle(k, paid[k]);
}

}  // namespace quadhedge::detail::regression
