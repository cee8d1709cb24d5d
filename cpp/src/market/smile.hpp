// One expiry's law of the price, in units of its forward.
#pragma once

#include <vector>

namespace quadhedge::detail {

/// At one strike: the price of the option that is out of the money, its derivative in the strike,
/// and the density.
struct SmilePoint {
    double price = 0, slope = 0, density = 0;
};

/// Points whose logarithms are evenly spaced.
struct Atoms {
    Atoms(double first_log, double log_spacing, int count);
    int size() const { return static_cast<int>(at.size()); }
    /// The number of atoms whose logarithm is under `x`.
    int below(double x) const;

    double first, spacing;
    std::vector<double> at;
};

/// A mixture of lognormals of one `width`, whose means are the atoms. The weights are not negative,
/// sum to 1 and have a mean of 1, so there is no arbitrage across strikes.
///
/// A later smile has none against an earlier one, at any strike, if it is no narrower and its
/// bare_price() is no lower at each of its own atoms: between those it is linear, and the earlier
/// one's is convex.
class Smile {
  public:
    Smile(Atoms atoms, std::vector<double> weights, double width);

    SmilePoint at(double strike) const;
    /// The price out of the money if the width were 0.
    double bare_price(double strike) const;

    /// The law of the price to the power `share` ≤ 1, which suits an earlier date.
    Smile shrunk(double share) const;
    /// With independent lognormal noise of this variance, which suits a later date.
    Smile widened(double variance) const;
    /// The least change that leaves no arbitrage against `earlier`, whose atoms lie within these.
    Smile raised_to(const Smile& earlier) const;

    const Atoms& atoms() const { return atoms_; }
    const std::vector<double>& weights() const { return weights_; }
    double width() const { return width_; }

  private:
    /// The price and the slope of the atoms that are in the money, with no width.
    SmilePoint bare(double strike) const;

    Atoms atoms_;
    std::vector<double> weights_;
    double width_;
    /// Sums over the atoms before each index, and from it on. Each tail keeps its own digits.
    std::vector<double> mass_below_, mean_below_, mass_above_, mean_above_;
};

/// What a lognormal of this width adds to the payoff at its mean, which is also alike for a call
/// and a put.
SmilePoint time_value(double mean, double strike, double log_ratio, double width);

}  // namespace quadhedge::detail
