// The variance that a Black-Scholes delta assumes from a date to maturity.
#pragma once

#include "strategies/strategies.hpp"

namespace quadhedge::detail {

/// Covariances are those of log-returns given the regime or the variance that draws them. They
/// leave out earnings jumps.
struct Outlook {
    Outlook(const Problem& problem, const Volatility& volatility);

    /// Yearly. Where it is not `constant`, only the correlations and the ratios count.
    Matrix covariance;
    /// Whether all paths and all dates have that yearly covariance.
    bool constant = true;
    /// Writes the covariances [path][asset][asset] summed from the view's date to maturity.
    std::function<void(const View& view, double* out)> to_maturity;
};

}  // namespace quadhedge::detail
