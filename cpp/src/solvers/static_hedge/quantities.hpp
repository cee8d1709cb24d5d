// Which instruments to buy, from the covariance of the hedging errors.
#pragma once

#include "hedging/error_covariance.hpp"

namespace quadhedge::detail {

/// The quantities of the claims after the first that minimise Σ spread × |quantity| plus
/// `risk_aversion` / 2 times the variance of the first less those bought. At most `most` are not
/// zero. The aversion defaults to one over the first claim's deviation.
std::vector<double> static_quantities(const ErrorCovariance& covariance, std::optional<int> most,
                                      const std::vector<double>& spreads,
                                      std::optional<double> risk_aversion);

/// Fails on bad arguments of that, before the covariance is worked out.
void check_selection(std::size_t instruments, std::optional<int> most,
                     const std::vector<double>& spreads);

}  // namespace quadhedge::detail
