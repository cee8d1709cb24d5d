// The fit of one expiry's smile to its quotes.
#pragma once

#include "market/spline_law.hpp"

namespace quadhedge::detail {

/// What a quote says of the European option out of the money at its strike, in units of the forward
/// and with no discount. A `bid` of 0 makes it a ceiling alone.
struct BidAsk {
    double strike, bid, ask;
    /// Of the quoted option: 1 for a call, and -1 for a put.
    double sign;
};

/// Gauss and Newton's method on a SplineLaw. Each step is a quadratic programme.
class SmileFit {
  public:
    /// The spreads are in rising order of strike.
    SmileFit(const Extent& extent, std::vector<BidAsk> spreads);

    /// Fits these quotes alone, and then again without those that lie far from the others.
    void fit(double forward_doubt);
    /// Fits again, if need be, so as to leave no arbitrage against the expiry before.
    Smile smile_after(const Smile& earlier);
    Smile smile() const { return {law_.atoms(), weights_, width_}; }
    /// The forward that the smile is in units of, over the one that the spreads came in.
    double forward() const { return forward_; }
    bool is_outlier(std::size_t spread) const { return outliers_[spread]; }

  private:
    /// The least bare prices at some of the atoms.
    struct Floor {
        Payouts options;
        Column logs;
    };
    struct Misses {
        /// In half spreads from the middle, and their derivatives in the prices.
        Column sizes, slopes;
    };
    struct Loss {
        double value = 0, slope = 0, curvature = 0;
    };
    struct Quadratic {
        Matrix hessian;
        Column gradient;
    };
    struct Step {
        Column way;
        double promise;  ///< the objective's fall along it, at the first slope
    };

    Misses misses(const std::vector<double>& weights) const;
    double typical(const Column& sizes) const;
    /// While the misses are large, the quotes count as so much noisier. So the first steps are
    /// smooth, and no quote is doubted early.
    double noise_of(const Misses& now) const;
    Loss loss(int spread, double miss, double noise) const;
    double objective(const Column& spline, const Column& sizes, double noise) const;
    double shortfall(const Floor* floor, const std::vector<double>& weights) const;
    Quadratic approximation(const Misses& now, double noise, Matrix slopes) const;
    double forward_change(double doubt) const;
    void move_forward(double factor);
    std::optional<Step> step(const Misses& now, double noise, const Floor* floor) const;
    void descend(const Floor* floor);

    SplineLaw law_;
    std::vector<BidAsk> spreads_;
    double width_, forward_ = 1;
    Payouts options_;
    Matrix roughness_;
    std::vector<bool> outliers_;
    Column spline_;
    std::vector<double> weights_;
};

}  // namespace quadhedge::detail
