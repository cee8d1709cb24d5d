// Choosing the terms of a FittedValue: projection pursuit (Friedman and Stuetzle, 1981).
#pragma once

#include "solvers/regression/fit.hpp"

namespace quadhedge::detail::regression {

/// Where a search for the best or the worst asset starts.
struct ExtremeStart {
    std::vector<double> log_spot;  ///< [asset], at date 0. Any further coordinates take no part.
    double spread;                 ///< of a log price around the assets' mean, until the payoff
};

/// Adds terms to a fitted fitted value for as long as they explain more of the targets than noise
/// would. `noise` is what noise alone is expected to leave of their weighted squares.
void grow(FittedValue& fitted_value, const Targets& targets, double noise,
          const ExtremeStart& start);

}  // namespace quadhedge::detail::regression
