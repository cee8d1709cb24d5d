// Natural cubic splines, which go on as straight lines beyond their end knots.
#pragma once

#include "kernels/ridge.hpp"
#include "solvers/regression/tile.hpp"

namespace quadhedge::detail::regression {

inline constexpr int kMostKnots = 20;

/// A spline's heights at its knots, and its second derivatives there.
struct Curve {
    RidgeCurve view() const { return {heights.data(), bends.data()}; }

    std::vector<double> heights, bends;
};

/// Where kLanes points lie among a spline's knots. All that it gives is multiplied by `factor`.
struct Stencil : KnotWeights {
    void locate(const std::vector<double>& knots, const Tile& u, const Tile& factor) {
        ridge_kernels().locate(static_cast<int>(knots.size()), knots.data(), u.data(),
                               factor.data(), *this);
    }
    Tile height(const Curve& curve, Tile& its_slope) const {
        Tile result;
        ridge_kernels().evaluate(*this, curve.view(), result.data(), its_slope.data());
        return result;
    }
};

/// The splines that are 1 at one knot and 0 at the others.
class SplineBasis {
  public:
    explicit SplineBasis(const std::vector<double>& knots);

    int size() const { return static_cast<int>(from_heights_.cols()); }
    /// [the height and then the bend at each knot][spline]
    const Matrix& from_heights() const { return from_heights_; }
    Curve through(const double* heights) const;

  private:
    Matrix from_heights_;
};

}  // namespace quadhedge::detail::regression
