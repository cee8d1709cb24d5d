// The costless hedge around a point: all that a tuned band knows of the claim and the model.
#pragma once

#include "solvers/costs/step_law.hpp"

namespace quadhedge::detail {

/// Amounts are discounted money, and positions are valued at the point's own price.
struct Vicinity {
    double value, rho;  ///< as in an Answer, so not discounted
    double share;       ///< the price of one
    double held;        ///< the position at a wealth equal to the value
    /// Its change per deviation of one step, just above the price and just below.
    double above, below;
    double drift;           ///< its change by the next date, if the price stays
    double variance;        ///< of the next step's return
    double variance_ahead;  ///< of the return until the position is closed
    double steps_ahead;     ///< until then
};

class Survey {
  public:
    /// The most points in a query.
    static constexpr std::size_t kPoints = 256;

    /// `costless` must outlive it.
    explicit Survey(const Solution& costless);

    /// Returns how many of the points lie beyond the costless hedge's grid.
    std::size_t read(const Query& query, Vicinity* out) const;

  private:
    void read_variances(const Query& query, Vicinity* out) const;
    void read_slopes(const Query& query, Vicinity* out) const;
    void read_drifts(const Query& query, Vicinity* out) const;

    const Solution& costless_;
    const Timeline& timeline_;
    StateGrid states_;
    int last_expiry_ = 0;
    Rows variance_, variance_ahead_;  // [date][state]
};

}  // namespace quadhedge::detail
