// The expectation of any payoff of lognormal prices, and its slopes, by a fixed set of points.
#pragma once

#include "numerics/matrix.hpp"
#include "payoffs/claim.hpp"

namespace quadhedge::detail {

/// Exact for linear payoffs, and good to two or three digits where there are kinks or jumps.
class LognormalRule {
  public:
    explicit LognormalRule(int assets);

    /// For prices of mean `forward` whose logarithms have this covariance. Writes the slopes in
    /// `forward`, and returns the expectation.
    double expect(const Claim& claim, const double* forward, const Matrix& covariance,
                  double* slopes) const;

  private:
    Matrix points_;  // [point][asset], standard normal under the weights
    std::vector<double> weights_;
    Matrix scores_;  // [asset][point]: the weights times the points
};

}  // namespace quadhedge::detail
