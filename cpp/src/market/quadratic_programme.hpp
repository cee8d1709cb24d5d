// Small dense quadratic programmes.
#pragma once

#include "numerics/matrix.hpp"

namespace quadhedge::detail {

/// The x that minimises x' hessian x / 2 + gradient' x with rows x ≥ least, where the first
/// `equalities` rows hold exactly. Nothing where the solver finds no such x.
std::optional<Column> minimise_quadratic(Matrix hessian, Column gradient, Matrix rows, Column least,
                                         int equalities);

}  // namespace quadhedge::detail
