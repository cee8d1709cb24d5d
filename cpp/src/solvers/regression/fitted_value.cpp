#include "solvers/regression/fitted_value.hpp"

namespace quadhedge::detail::regression {
namespace {

/// V, and unless `gradient` is null that of the function with this linear part and these curves.
Tile evaluate(const FittedValue& fitted_value, Point point, const std::vector<double>& linear,
              Curve Term::* curve, Tile* gradient) {
    const RidgeKernels& kernels = ridge_kernels();
    double* slopes = gradient ? gradient->data() : nullptr;
    Tile sum;
    kernels.start(fitted_value.assets(), fitted_value.constant, fitted_value.linear.data(),
                  linear.data(), point.s->data(), sum.data(), slopes);
    for (const Term& term : fitted_value.terms)
        kernels.add(term.view(), term.value.view(), (term.*curve).view(), point.x->data(),
                    point.s->data(), sum.data(), slopes);
    return sum;
}

}  // namespace

void Term::read(Point point, Reading& out, bool derivatives) const {
    if (index == Index::asset) {
        out.u = point.s[asset];
        out.scale.setOnes();
        return;
    }
    ridge_kernels().read(view(), point.x->data(), point.s->data(), out.u.data(), out.scale.data(),
                         derivatives ? out.du_dx->data() : nullptr, out.du_db->data());
}

Tile FittedValue::value(Point point) const {
    return evaluate(*this, point, linear, &Term::value, nullptr);
}

Tile FittedValue::value_and_gradient(Point point, Tile* out) const {
    return evaluate(*this, point, linear, &Term::value, out);
}

Tile FittedValue::value_and_exposure(Point point, Tile* out) const {
    return evaluate(*this, point, linear_exposure, &Term::exposure, out);
}

}  // namespace quadhedge::detail::regression
