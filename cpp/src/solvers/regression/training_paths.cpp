#include "solvers/regression/training_paths.hpp"

#include <algorithm>
#include <utility>

#include "models/regimes.hpp"
#include "numerics/large_array.hpp"

namespace quadhedge::detail::regression {

TrainingPaths::TrainingPaths(std::shared_ptr<const Problem> problem, std::uint64_t seed)
    : problem_(std::move(problem)), weights_(*problem_), seed_(seed) {
    const std::vector<int>& tradable = problem_->tradable;
    const int d = timeline().assets;
    for (int a = 0; a < d; ++a)
        if (!std::binary_search(tradable.begin(), tradable.end(), a)) untradable_.push_back(a);
    const auto& laws = seen_regimes(*problem_).laws();
    if (laws.size() == 1 && laws[0]->gaussian() && timeline().moves == 1)
        mean_ = laws[0]->mean(timeline().dt),
        factor_ = cholesky(laws[0]->covariance(timeline().dt));
    const int rows = static_cast<int>(untradable_.size());
    for (int step = 0; rows > 0 && step < timeline().steps; ++step) {
        for (int regime = 0; regime < weights_.states(); ++regime) {
            // The regression of ξ on a constant and the tradable ξ, weighted by γ'.
            const StateWeights own = weights_.at(step, regime);
            Matrix& slopes = proxies_.emplace_back(Matrix::Zero(rows, d + 1));
            for (int i = 0; i < rows; ++i) {
                const double* moments = own.second_moment + untradable_[i] * d;
                const double intercept = slopes(i, d) =
                    (own.first_moment[untradable_[i]] - dot(d, own.rho, moments)) / own.gamma;
                for (const int a : tradable)
                    slopes(i, a) = dot(d, own.inverse + a * d, moments) - own.rho[a] * intercept;
            }
        }
    }
}

Batch TrainingPaths::start(Use use, std::size_t index, std::optional<int> regime) const {
    const std::uint64_t family = static_cast<std::uint64_t>(use) * max_regimes + regime.value_or(0);
    Batch batch{{seed_, (family << 40) + index * kBatch, kBatch, 0},
                Tiles(kBatchTiles, Tile::Constant(regime.value_or(0)))};
    if (!regime)
        problem().dynamics->start(batch.draws, timeline().state.data(), batch.regime[0].data());
    return batch;
}

void TrainingPaths::advance(int step, Batch& batch) const {
    const Timeline& dates = timeline();
    batch.log_return.resize(kBatchTiles * dates.assets);
    batch.carry.resize(dates.assets);
    for (int a = 0; a < dates.assets; ++a)
        batch.carry[a] = std::exp(dates.moves * (dates.shift(step, a) - dates.carry(step, a)));
    factor_ ? draw_gaussian(step, batch) : draw_any_law(step, batch);
    for (std::size_t i = 0; dates.in_excess && i < batch.log_return.size(); ++i)
        batch.log_return[i] += dates.moves * dates.carry(step, static_cast<int>(i % dates.assets));
}

void TrainingPaths::draw_gaussian(int step, Batch& batch) const {
    const Timeline& dates = timeline();
    thread_local std::vector<double> normals;
    batch.draws.move = step;
    batch.draws.normals(dates.assets, normals);
    basket_kernels().colour(dates.assets, kBatch, mean_.data(), factor_->data(), normals.data(),
                            batch.log_return[0].data());
}

void TrainingPaths::draw_any_law(int step, Batch& batch) const {
    const Timeline& dates = timeline();
    const std::size_t d = dates.assets, size = kBatchTiles * d;
    const LargeArray<double> returns(kBatch * d);
    double* drawn = returns.data();  // [path][asset]
    for (int move = 0; move < dates.moves; ++move) {
        batch.draws.move = step * dates.moves + move;
        problem().dynamics->advance(batch.draws, dates.dt, batch.regime[0].data(), drawn);
        for (std::size_t first = 0; first < size; first += d) {
            for (std::size_t a = 0; a < d; ++a) {
                const auto own = Tile::Map(drawn + first * kLanes + a, Eigen::InnerStride<>(d));
                Tile& sum = batch.log_return[first + a];
                move == 0 ? sum = own : sum += own;
            }
        }
    }
}

Tile TrainingPaths::next_gamma(int step, const Tile& to) const {
    if (weights_.states() == 1) return Tile::Constant(weights_.next_gamma(step, 0));
    return to.unaryExpr([&](double r) { return weights_.next_gamma(step, static_cast<int>(r)); });
}

void TrainingPaths::hedge_with_tradable(int step, int regime, double* exposure) const {
    for (int i = 0; i < static_cast<int>(untradable_.size()); ++i) {
        const double amount = std::exchange(exposure[untradable_[i]], 0);
        for (const int a : problem_->tradable) exposure[a] += amount * proxies(step, regime)(i, a);
    }
}

void TrainingPaths::split(int step, int regime, Tile* xi, Tile* untraded) const {
    const int d = timeline().assets;
    std::fill_n(untraded, d, Tile::Zero());
    for (int i = 0; i < static_cast<int>(untradable_.size()); ++i) {
        const double* slopes = proxies(step, regime).row(i).data();
        const Tile traded = dot(d, slopes, xi);
        untraded[untradable_[i]] = std::exchange(xi[untradable_[i]], traded) - traded - slopes[d];
    }
}

Matrix TrainingPaths::gain_moments(int step, int regime) const {
    const int d = timeline().assets;
    Matrix gains = Matrix::Identity(d, d);
    for (int i = 0; i < static_cast<int>(untradable_.size()); ++i)
        gains.row(untradable_[i]) = proxies(step, regime).row(i).head(d);
    return product(product(gains, Matrix::Map(weights_.at(step, regime).second_moment, d, d)),
                   gains.transpose());
}

}  // namespace quadhedge::detail::regression
