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

static_assert(max_assets <= kMostRidgeAssets);

inline constexpr int kMostIndices = 6;  ///< terms of several assets; each asset may have one more
inline constexpr int kMostTerms = kMostIndices + max_assets;

/// A term at kLanes points.
struct Reading {
    Tile u;
    Tile scale;  ///< exp(c·x)
    /// [asset]: the derivatives of u in x and in b. Not set for Index::asset.
    Tile du_dx[max_assets], du_db[max_assets];
};

struct Term {
    Index index;
    int asset = 0;
    std::vector<double> a{}, b{}, c{};  ///< [asset]; empty for Index::asset
    std::vector<double> knots{};
    Curve value{}, exposure{};

    Ridge view() const {
        return {index,    asset,    static_cast<int>(a.size()),     a.data(),
                b.data(), c.data(), static_cast<int>(knots.size()), knots.data()};
    }
    void read(Point point, Reading& out, bool derivatives) const;
    /// The derivative of u in a.
    Tile du_da(Point point, const Reading& reading, int i) const {
        return index == Index::sum ? point.x[i] : Tile(reading.du_db[i] * point.x[i]);
    }
};

struct FittedValue {
    explicit FittedValue(int assets = 0) : linear(assets), linear_exposure(assets) {}

    int assets() const { return static_cast<int>(linear.size()); }
    /// These return V and allocate nothing. The last two fill `out` [asset] with the gradient in x
    /// of V and of H.
    Tile value(Point point) const;
    Tile value_and_gradient(Point point, Tile* out) const;
    Tile value_and_exposure(Point point, Tile* out) const;

    double constant = 0;
    std::vector<double> linear, linear_exposure;
    std::vector<Term> terms;
};

}  // namespace quadhedge::detail::regression
