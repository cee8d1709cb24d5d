#include "solvers/regression/surface.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/elementary.hpp"

namespace quadhedge::detail::regression {
namespace {

/// Keeps a term finite far from the points that it was fitted on.
constexpr double kLargestLogScale = 10;

/// V, and unless `gradient` is null that of the function with this linear part and these curves.
inline double evaluate(const Surface& surface, Point point, const std::vector<double>& linear,
                       Curve Term::* curve, double* gradient) {
    const int d = surface.assets();
    double sum = surface.constant;
    for (int i = 0; i < d; ++i) sum += surface.linear[i] * (point.s[i] - 1);
    for (int i = 0; gradient && i < d; ++i) gradient[i] = linear[i] * point.s[i];
    Reading reading;
    for (const Term& term : surface.terms) {
        term.read(point, reading);
        const Stencils at = locate(term.knots, reading.u);
        sum += reading.scale * at.value(term.value);
        if (!gradient) continue;
        const double slope = reading.scale * at.slope(term.*curve);
        if (term.index == Index::asset) {
            gradient[term.asset] += slope * reading.u;
            continue;
        }
        const double height = reading.scale * at.value(term.*curve);
        for (int i = 0; i < d; ++i) gradient[i] += slope * reading.du_dx[i] + height * term.c[i];
    }
    return sum;
}

}  // namespace

void Term::read(Point point, Reading& out) const {
    if (index == Index::asset) {
        out.u = point.s[asset];
        out.scale = 1;
        return;
    }
    const int d = static_cast<int>(a.size());
    double u = 0;
    if (index == Index::sum) {
        for (int i = 0; i < d; ++i) {
            out.du_db[i] = point.s[i] - 1 - point.x[i];
            out.du_dx[i] = a[i] + b[i] * (point.s[i] - 1);
            u += a[i] * point.x[i] + b[i] * out.du_db[i];
        }
    } else {
        double* share = out.du_db;
        double peak = -HUGE_VAL, total = 0;
        for (int i = 0; i < d; ++i) peak = std::max(peak, share[i] = a[i] * point.x[i] + b[i]);
        for (int i = 0; i < d; ++i) share[i] = std::max(share[i] - peak, -100.0);
        elementary_kernels().exp(d, share, share);
        for (int i = 0; i < d; ++i) total += share[i];
        const double inverse = 1 / total;
        for (int i = 0; i < d; ++i) out.du_dx[i] = a[i] * (share[i] *= inverse);
        u = peak + std::log(total);
    }
    out.u = u;
    out.scale =
        std::exp(std::clamp(dot(d, c.data(), point.x), -kLargestLogScale, kLargestLogScale));
}

double Surface::value(Point point) const {
    return evaluate(*this, point, linear, nullptr, nullptr);
}

double Surface::value_and_gradient(Point point, double* out) const {
    return evaluate(*this, point, linear, &Term::value, out);
}

double Surface::value_and_exposure(Point point, double* out) const {
    return evaluate(*this, point, linear_exposure, &Term::exposure, out);
}

}  // namespace quadhedge::detail::regression
