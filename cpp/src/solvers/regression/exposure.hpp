// Fitting the position.
#pragma once

#include "solvers/regression/step.hpp"

namespace quadhedge::detail::regression {

/// Fits H: the exposure whose gain is nearest to the change in value. `moments` is the expectation
/// of γ' times each product of two of the outcomes' gains.
void fit_exposure(FittedValue& fitted_value, const Sites& sites, const Outcomes& outcomes,
                  const Matrix& moments);

}  // namespace quadhedge::detail::regression
