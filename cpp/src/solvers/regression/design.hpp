// Where the functions of each date are fitted.
#pragma once

#include "solvers/regression/search.hpp"
#include "solvers/regression/training_paths.hpp"

namespace quadhedge::detail::regression {

/// The ends of simulated paths, drawn in towards the spot to suit each date, so that no path is
/// stored. One point in four is scattered more widely and counts for less: these keep the fit
/// sensible where few paths go, and at date 0, where all the others are at the spot.
class Design {
  public:
    Design(const TrainingPaths& paths, std::size_t points);

    std::size_t tiles() const { return tiles_; }
    Sites at(int date) const;
    /// So many `steps` before a payoff.
    ExtremeStart extreme_start(int steps) const;
    /// As large as the deviation of x at maturity, and independent of this tile's sites.
    const Tile& noise(std::size_t tile, int asset) const {
        return deviations_[(tile + 1) % tiles_ * timeline_.assets + asset];
    }
    /// The range of one asset's x that the date's points cover.
    std::pair<double, double> range(int date, int asset) const;

  private:
    void simulate_ends(const TrainingPaths& paths);
    void scatter(const TrainingPaths& paths);
    double elapsed(int date) const { return static_cast<double>(date) / timeline_.steps; }

    const Timeline& timeline_;
    std::size_t tiles_;
    std::vector<double> mean_;         // [asset], of x at maturity
    std::vector<double> priced_mean_;  // the same, roughly, under the pricing weights
    Matrix covariance_;
    Tiles deviations_;  // [tile][asset], from the mean
};

}  // namespace quadhedge::detail::regression
