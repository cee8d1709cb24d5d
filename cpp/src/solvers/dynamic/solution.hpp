// The hedge that trades options on every date, under a model with no drift.
//
// All values are then martingales. So each date's position is the projection of the claim's change
// on those of a share and the instruments, the errors of different dates are uncorrelated, and the
// mean square error is the expected sum of the variances that the projections leave.
#pragma once

#include <map>

#include "solvers/dynamic/step_moments.hpp"

namespace quadhedge::detail {

/// Safe to use from many threads at once.
class DynamicSolution {
  public:
    /// The first solution is that of the claim to hedge.
    DynamicSolution(std::shared_ptr<const Discretisation> grid, Solutions solutions);

    const TradedClaims& claims() const { return claims_; }
    const Timeline& timeline() const { return grid_->timeline(); }
    /// The largest delta of each claim.
    const std::vector<double>& sizes() const { return sizes_; }
    /// The shares and then the quantities at date 0.
    const std::vector<double>& first_position() const { return first_position_; }
    /// From the setup's capital. Computed on first use.
    double rmse() const;

    /// Writes [point][claim] the shares and then the quantities. Returns how many points lie
    /// outside the range covered, where it holds shares alone.
    std::size_t positions(const Query& at, const Flags* flags, double* out) const;

  private:
    const PriceWindow& window(int step) const;
    std::shared_ptr<const StepMoments> moments(int step, Flags flags) const;
    double mean_square_error() const;

    std::shared_ptr<const Discretisation> grid_;
    TradedClaims claims_;
    std::pair<double, double> range_;
    PriceWindow fine_, coarse_;
    std::vector<double> sizes_, first_position_;

    mutable std::mutex moments_mutex_, risk_mutex_;
    mutable std::map<std::pair<int, Flags>, std::shared_ptr<const StepMoments>> moments_;
    mutable std::optional<double> mean_square_;
};

}  // namespace quadhedge::detail
