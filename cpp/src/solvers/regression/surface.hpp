// The fitted functions of one date and one regime.
//
// With s the prices over those of date 0 and x = ln s, the value is
//
//     V = constant + Σ linear (s − 1) + Σ over the terms of exp(c·x) g(u),
//
// where g is a spline and u an index of the prices, both learnt from the payoff. A second function
// H has the same indices and coefficients of its own. Its gradient in x is the exposure: the money
// that a hedge whose wealth is V would hold in each asset, if it could trade them all.
#pragma once

#include "quadhedge/setup.hpp"
#include "solvers/regression/spline.hpp"

namespace quadhedge::detail::regression {

struct Point {
    const double* x;
    const double* s;
};

enum class Index {
    asset,    ///< u = s of one asset, and c = 0
    sum,      ///< u = Σ a x + b (s − 1 − x): baskets and spreads, of prices or of their logs
    extreme,  ///< u = ln Σ exp(a x + b): a smooth best or worst
};

/// A term at one point.
struct Reading {
    double u;
    double scale;  ///< exp(c·x)
    /// [asset]: the derivatives of u in x and in b. Not set for Index::asset.
    double du_dx[max_assets], du_db[max_assets];
};

struct Term {
    Index index;
    int asset = 0;
    std::vector<double> a{}, b{}, c{};  ///< [asset]; empty for Index::asset
    std::vector<double> knots{};
    Curve value{}, exposure{};

    void read(Point point, Reading& out) const;
    /// The derivative of u in a.
    double du_da(Point point, const Reading& reading, int i) const {
        return index == Index::sum ? point.x[i] : reading.du_db[i] * point.x[i];
    }
};

struct Surface {
    explicit Surface(int assets = 0) : linear(assets), linear_exposure(assets) {}

    int assets() const { return static_cast<int>(linear.size()); }
    /// These return V and allocate nothing. The last two fill `out` [asset] with the gradient in x
    /// of V and of H.
    double value(Point point) const;
    double value_and_gradient(Point point, double* out) const;
    double value_and_exposure(Point point, double* out) const;

    double constant = 0;
    std::vector<double> linear, linear_exposure;
    std::vector<Term> terms;
};

inline double dot(int count, const double* a, const double* b) {
    double sum = 0;
    for (int i = 0; i < count; ++i) sum += a[i] * b[i];
    return sum;
}

}  // namespace quadhedge::detail::regression
