// The means and the covariance of what a share and each claim are worth after one step, payments
// included, from every price and state of a date.
#pragma once

#include "solvers/dynamic/projection.hpp"
#include "solvers/dynamic/traded_claims.hpp"
#include "solvers/dynamic/window.hpp"

namespace quadhedge::detail {

/// A further function of the next date, given its chain's state, its y and its flags.
using Sequel = std::function<double(int state, double y, Flags flags)>;

class StepMoments {
  public:
    /// For paths that have these flags at date `step`. `sequel` may be empty.
    StepMoments(const TradedClaims& claims, const Discretisation& grid, const PriceWindow& window,
                int step, Flags flags, const Sequel& sequel = {});

    static double bytes(const TradedClaims& claims, const Discretisation& grid,
                        const PriceWindow& window);

    /// At a state of the chain and a cell, by pair_index.
    const double* covariance(int state, int cell) const { return node(state, cell) + variables_; }
    double expected_sequel(int state, int cell) const { return node(state, cell)[width_ - 1]; }
    /// The covariance at any y of the window, and at a mixture of the chain's states.
    void interpolate(double y, int first_state, int states, const double* weights,
                     double* covariance) const;

  private:
    const double* node(int state, int cell) const {
        return &table_[(static_cast<std::size_t>(state) * window_.cells() + cell) * width_];
    }

    const PriceWindow& window_;
    int variables_, width_;
    std::vector<double> table_;  // [state][cell]: the means, the covariance and the sequel
};

}  // namespace quadhedge::detail
