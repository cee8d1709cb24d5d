// The terms of regression/fitted_value.hpp, at kLanes points. Every array of points is [·][lane].
#pragma once

#include "kernels/dispatch.hpp"

namespace quadhedge::detail {

inline constexpr int kMostRidgeAssets = 50;

enum class Index {
    asset,    ///< u = s of one asset, and c = 0
    sum,      ///< u = Σ a x + b (s − 1 − x): baskets and spreads, of prices or of their logs
    extreme,  ///< u = ln Σ exp(a x + b): a smooth best or worst
};

/// An index, and the knots of its splines, which ascend strictly.
struct Ridge {
    Index index;
    int asset;
    int assets;
    const double *a, *b, *c;
    int knot_count;
    const double* knots;
};

/// A natural cubic spline, by its heights and its second derivatives at the knots.
struct RidgeCurve {
    const double *heights, *bends;
};

/// Where the points lie among the knots. The weights are those of the height and the bend at the
/// knot on the left, and then at the next one.
struct alignas(64) KnotWeights {
    double value[4][kLanes], slope[4][kLanes];
    int left[kLanes];
};

struct RidgeKernels {
    /// The index u, and the scale exp(c·x). Unless `du_dx` is null, also the derivatives [asset] of
    /// u in x and in b. Not for Index::asset.
    void (*read)(const Ridge& ridge, const double* x, const double* s, double* u, double* scale,
                 double* du_dx, double* du_db);
    /// The weights at u, times `factor`.
    void (*locate)(int count, const double* knots, const double* u, const double* factor,
                   KnotWeights& out);
    /// The value and, unless `slope` is null, the slope.
    void (*evaluate)(const KnotWeights& at, const RidgeCurve& curve, double* value, double* slope);
    /// Sets `value` to constant + Σ linear (s − 1), and unless `gradient` is null, that to `other`
    /// s.
    void (*start)(int assets, double constant, const double* linear, const double* other,
                  const double* s, double* value, double* gradient);
    /// Adds the term with `curve` to `value`, and the gradient in x of that with `other` likewise.
    void (*add)(const Ridge& ridge, const RidgeCurve& curve, const RidgeCurve& other,
                const double* x, const double* s, double* value, double* gradient);
};

QUADHEDGE_DECLARE_KERNELS(RidgeKernels, ridge_kernels)

}  // namespace quadhedge::detail
