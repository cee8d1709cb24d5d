// One step of the model from each site.
#pragma once

#include "numerics/large_array.hpp"
#include "solvers/regression/part.hpp"

namespace quadhedge::detail::regression {

/// The one-step draws that start from each site.
inline constexpr int kBranches = 8;

/// What the draws lead to, with kBranches tiles for each tile of sites. One step after another uses
/// the same, since fresh memory is slow.
struct Outcomes {
    Outcomes(std::size_t site_tiles, int asset_count)
        : assets(asset_count),
          tiles(site_tiles * kBranches),
          value(tiles),
          gain(tiles * assets),
          gamma(tiles),
          pricing_weight(tiles) {}

    int assets;
    std::size_t tiles;
    LargeArray<Tile> value;  ///< at the next date, in the money of this one
    LargeArray<Tile> gain;   ///< [tile][asset]: of a unit of exposure, as far as it is traded
    LargeArray<Tile> gamma;  ///< γ'
    LargeArray<Tile> pricing_weight;
};

/// The payoff at the ends of `batches` batches of paths of so many `steps`. `walk(batch, s)` writes
/// those of one, and the other threads run it while this one pays.
Tiles payoffs(const TrainingPaths& paths, const Claim& claim, std::size_t batches, int steps,
              const std::function<void(std::size_t, Tile*)>& walk);

class Step {
  public:
    struct Origin {
        int date;
        int regime;
        Use use;
        std::size_t round = 0;  ///< each has draws of its own
    };
    /// Reads the value at the next date from what the part pays then and from its later fits, and
    /// fills `outcomes`.
    Step(const TrainingPaths& paths, const Sites& sites, Origin origin, const Part& part,
         int function, const FittedValues& fitted_values, Outcomes& outcomes);

    /// Estimates the value E[U C'] at each point. Since E[U] = 1 and E[U ξ] = 0, any `guess` leaves
    /// the estimates unbiased, and a good one takes out most of their noise. It also takes out of
    /// the outcomes the moves that no trade can follow.
    Targets values(const FittedValue& guess);
    /// What noise is expected to add to the loss of a fit to the last values().
    double noise() const;

  private:
    /// One batch. `ends` [tile][asset] is null unless a payoff is due.
    void draw(std::size_t task, const Part& part, int function, const FittedValues& fitted_values,
              Tile* ends);
    Tile estimate(std::size_t tile, const FittedValue& guess);

    const TrainingPaths& paths_;
    const Sites& sites_;
    Origin origin_;
    double discount_;
    Outcomes& outcomes_;
    // Only where some asset is not traded: the value before the moves that no trade can follow are
    // taken out, and those moves [tile][asset].
    Tiles whole_value_, untraded_;
    Tiles shares_;  // of the payoff that is due
    Tiles noise_;   // [tile of sites]
};

}  // namespace quadhedge::detail::regression
