#include "solvers/regression/spline.hpp"

namespace quadhedge::detail::regression {

// The slope is continuous at each inner knot: a tridiagonal system with a dominant diagonal.
SplineBasis::SplineBasis(const std::vector<double>& knots) {
    const int n = static_cast<int>(knots.size());
    Matrix bends = Matrix::Zero(n, n);
    std::vector<double> upper(n);
    for (int i = 1; i + 1 < n; ++i) {
        const double before = knots[i] - knots[i - 1], after = knots[i + 1] - knots[i];
        const double pivot = 2 * (before + after) - before * upper[i - 1];
        upper[i] = after / pivot;
        bends(i, i - 1) = 6 / before;
        bends(i, i) = -6 / before - 6 / after;
        bends(i, i + 1) = 6 / after;
        for (int j = 0; j < n; ++j) bends(i, j) = (bends(i, j) - before * bends(i - 1, j)) / pivot;
    }
    for (int i = n - 2; i > 0; --i)
        for (int j = 0; j < n; ++j) bends(i, j) -= upper[i] * bends(i + 1, j);
    from_heights_.setZero(2 * n, n);
    for (int i = 0; i < n; ++i)
        from_heights_(2 * i, i) = 1, from_heights_.row(2 * i + 1) = bends.row(i);
}

Curve SplineBasis::through(const double* heights) const {
    Curve curve{{heights, heights + size()}, {}};
    for (int i = 0; i < size(); ++i)
        curve.bends.push_back(dot(size(), heights, &from_heights_(2 * i + 1, 0)));
    return curve;
}

}  // namespace quadhedge::detail::regression
