// The variance that regimes and GARCH types expect.
#pragma once

#include "models/garch.hpp"
#include "models/regimes.hpp"

namespace quadhedge::detail {

/// Of one move, under the stationary law of the regime.
Matrix stationary_covariance(const Regimes& model, double dt);
VarianceForecast regime_forecast(const Regimes& model, const Timeline& timeline);

/// Of one move from the state `h`, by a `rule` of the innovations.
double return_variance(const VarianceRecursion& model, const Quadrature& rule, double h);
VarianceForecast garch_forecast(const VarianceRecursion& model, const Timeline& timeline);

}  // namespace quadhedge::detail
