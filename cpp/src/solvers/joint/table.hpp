// The value and the positions of one date, as splines.
#pragma once

#include "kernels/box_spline.hpp"
#include "numerics/large_array.hpp"
#include "solvers/joint/mesh.hpp"

namespace quadhedge::detail::joint {

/// The value, and the money in each asset at a wealth equal to it, in the money of the date.
using Fields = std::array<double, kBoxFields>;

class Table {
  public:
    /// Its coefficients are yet to be written.
    Table(const Domain& domain, const Mesh& mesh, int date);

    /// [node]…[field], of number term × regimes + regime. Nodes run from −reach() to reach().
    double* coefficients(std::size_t index) { return coefficients_.data() + index * per_regime_; }
    int reach() const { return reach_; }
    /// How far queries read along one axis, at these nodes of the other two.
    int reach_beside(int first, int second) const;

    /// Whether it holds values at a few nodes, which are then all that can be read, and no spline.
    bool sparse() const { return sparse_; }
    /// The log prices at those nodes, less the domain's centre.
    std::vector<Point> sparse_nodes() const;

    /// The coordinates of these log prices.
    Point locate(const double* log_spot) const {
        return axes_.whiten * (to_point(assets_, log_spot) - centre_);
    }
    bool covers(const Point& y) const { return y.squaredNorm() <= square(radius_); }
    int date() const { return date_; }
    double spacing() const { return 1 / per_unit_; }

    /// At a point that is covered.
    Fields read(const Point& y, int regime) const {
        const Point at = y.array() * per_unit_ + reach_;
        Fields out;
        kernel_(coefficients_.data() + regime * per_regime_, assets_, side_, at.data(), out.data());
        if (terms_ > 1) add_terms(y, at.data(), regime, out);
        return out;
    }
    /// Beyond the rim: the shares held there, and a value that goes on linearly in the prices.
    Fields extrapolate(const Point& y, const double* spot, int regime) const;

  private:
    void add_terms(const Point& y, const double* at, int regime, Fields& sum) const;

    int date_, assets_, terms_;
    bool sparse_;
    Axes axes_;
    Point start_, centre_;  // log prices of date 0, and at y = 0
    double radius_, per_unit_;
    int reach_;
    std::size_t side_, per_regime_, per_term_;
    LargeArray<double> coefficients_;
    decltype(BoxSplineKernels::read) kernel_;
};

}  // namespace quadhedge::detail::joint
