// The model's paths, one step at a time, with the exact weights of the recursion along them.
#pragma once

#include "hedging/step_weights.hpp"
#include "solvers/regression/tile.hpp"

namespace quadhedge::detail::regression {

/// Each use has random numbers of its own, and none shares those of `simulate`.
enum class Use : std::uint64_t { sites = 1, jitter, fit, position, price, risk };

/// Paths are drawn so many at a time.
inline constexpr std::size_t kBatch = 256;
inline constexpr std::size_t kBatchTiles = kBatch / kLanes;

/// kBatch paths.
struct Batch {
    Draws draws;
    Tiles regime;
    Tiles log_return{};           ///< [tile][asset], of the prices over the last step
    std::vector<double> carry{};  ///< [asset]: what adds dividends to its growth, and discounts it
};

class TrainingPaths {
  public:
    TrainingPaths(std::shared_ptr<const Problem> problem, std::uint64_t seed);

    const Problem& problem() const { return *problem_; }
    const Timeline& timeline() const { return problem_->timeline; }
    const StepWeights& weights() const { return weights_; }

    /// Batch number `index` of a use, in `regime`, or in regimes drawn from the state at date 0.
    Batch start(Use use, std::size_t index, std::optional<int> regime = {}) const;
    void advance(int step, Batch& batch) const;
    /// Moves one tile of the batch on from `from`, into `x` and `s`. `xi` receives its discounted
    /// returns with dividends. All are [asset].
    void grow(const Batch& batch, std::size_t tile, Point from, Tile* x, Tile* s, Tile* xi) const {
        const int d = timeline().assets;
        basket_kernels().grow(d, batch.log_return[tile * d].data(), batch.carry.data(),
                              from.x->data(), from.s->data(), x->data(), s->data(), xi->data());
    }
    /// A rough time for one path to take one step.
    double seconds_per_step() const { return 1e-8 * timeline().assets * (timeline().moves + 1); }

    /// γ' where a step ends in the regimes `to`.
    Tile next_gamma(int step, const Tile& to) const;
    /// ρ·ξ, for a step from `regime`.
    Tile feedback(int step, int regime, const Tile* xi) const {
        return dot(timeline().assets, weights_.at(step, regime).rho, xi);
    }
    /// γ' (1 − ρ·ξ) / γ: the paper's U.
    Tile pricing_weight(int step, int regime, const Tile& next_gamma, const Tile& feedback) const {
        return next_gamma * (1 - feedback) * (1 / weights_.at(step, regime).gamma);
    }
    /// The money [asset] in the tradable assets whose gain is nearest to that of `exposure`.
    void hedge_with_tradable(int step, int regime, double* exposure) const;
    bool trades_all() const { return untradable_.empty(); }
    /// Replaces ξ [asset] with the gain of a unit of each exposure, hedged in that way. `untraded`
    /// receives the surprise that the hedge leaves: it is orthogonal to γ' and to γ' ξ in each
    /// tradable asset.
    void split(int step, int regime, Tile* xi, Tile* untraded) const;
    /// E[γ' g gᵀ], for the gains g that split() leaves.
    Matrix gain_moments(int step, int regime) const;

  private:
    void draw_gaussian(int step, Batch& batch) const;
    void draw_any_law(int step, Batch& batch) const;
    const Matrix& proxies(int step, int regime) const {
        return proxies_[step * weights_.states() + regime];
    }

    std::shared_ptr<const Problem> problem_;
    StepWeights weights_;
    std::uint64_t seed_;
    // Of a step's log-returns, if they are Gaussian.
    std::vector<double> mean_;
    std::optional<Matrix> factor_;
    std::vector<int> untradable_;
    std::vector<Matrix> proxies_;  // of each untradable ξ: its slope on each ξ, then its intercept
};

}  // namespace quadhedge::detail::regression
