// The family of laws in which a smile is sought.
#pragma once

#include <array>

#include "market/smile.hpp"
#include "numerics/matrix.hpp"

namespace quadhedge::detail {

/// Where an expiry's law lies, in the logarithm of the strike over the forward.
struct Extent {
    /// A first guess of Black's deviation at the money.
    double deviation;
    /// Beyond these, which are well past the bids, the density is made to die away.
    double low_edge, high_edge;
    double lowest, highest;
};

/// Covers the strikes from `low` to `high`, and all of the `earlier` expiry if there is one.
Extent extent_of(double deviation, double low, double high, const Extent* earlier);

/// Options out of the money, in rising order of strike, as linear functions of the weights.
struct Payouts {
    Payouts(const Atoms& atoms, std::vector<double> rising_strikes, double width);

    std::vector<double> strikes;
    /// Option i has the time values from starts[i] to starts[i + 1], on the atoms from nearest[i].
    std::vector<int> nearest, starts;
    std::vector<double> time_values;
};

/// The logarithm of the weights is that of a density with heavy tails, plus a cubic spline whose
/// knots thin out away from the money. So the weights are positive, and smooth where the spline is.
class SplineLaw {
  public:
    explicit SplineLaw(const Extent& extent);

    int size() const { return size_; }
    const Atoms& atoms() const { return atoms_; }
    double least_width() const;

    /// First adds to `spline` the line that gives them a sum and a mean of 1. Empty on failure.
    std::vector<double> weights(Column& spline) const;
    /// The derivatives of that sum and that mean in the spline's coefficients, as two rows.
    Matrix moment_slopes(const std::vector<double>& weights) const;

    Column prices(const Payouts& options, const std::vector<double>& weights) const;
    /// Their derivatives in the coefficients, a row each. A row sums to its price.
    Matrix price_slopes(const Payouts& options, const std::vector<double>& weights) const;

    /// The penalty on a spline s is s' roughness s / 2.
    Matrix roughness() const;

  private:
    Atoms atoms_;
    int size_;
    double first_knot_;
    /// For each atom: its place among the knots, the four B-splines there, and the base density.
    std::vector<double> place_, log_base_;
    std::vector<std::array<double, 4>> basis_;
};

}  // namespace quadhedge::detail
