// The least-squares hedge of one step, from the covariance of what the assets are worth after it.
#pragma once

#include <vector>

namespace quadhedge::detail {

inline constexpr int kMostInstruments = 8;
/// The variables of a step are a share, the claim that is hedged, and then the instruments.
inline constexpr int kMostVariables = kMostInstruments + 2;

/// Where the pair i ≥ j lies in a symmetric matrix that is kept by its lower rows.
constexpr int pair_index(int i, int j) { return i * (i + 1) / 2 + j; }

/// The most shares that the instruments together may stand for, over those of the claim. An
/// instrument that hardly moves would otherwise be held in any amount.
inline constexpr double kMostLeverage = 40;

/// Writes the shares and then the instruments' quantities, and returns the variance that they
/// leave. `sizes` has the claim's largest delta and then the instruments'. Of several equally good
/// hedges, as an instrument that is given twice allows, it takes the smallest.
double project(const double* covariance, const std::vector<double>& sizes, double* position);

}  // namespace quadhedge::detail
