// Where the knots of a term go.
#pragma once

#include "solvers/regression/fit.hpp"

namespace quadhedge::detail::regression {

/// Puts `count` knots over the sites' range of the index, closest where the value bends most.
/// The term's curves, if it has any, keep their shape.
void place_knots(Term& term, const Targets& targets, int count);

}  // namespace quadhedge::detail::regression
