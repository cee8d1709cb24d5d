// The expectation of any payoff of lognormal prices, and its slopes, by a fixed set of points.
#pragma once

#include "numerics/matrix.hpp"
#include "payoffs/claim.hpp"

namespace quadhedge::detail {

/// Exact for linear payoffs, and good to two or three digits where there are kinks or jumps.
class LognormalRule {
  public:
    explicit LognormalRule(int assets);

    /// For `count` rows of prices of mean `forward` [row][asset], whose logarithms have the
    /// `covariance` [row][asset][asset]. Writes the expectations, and their slopes in `forward`.
    void expect(const Claim& claim, std::size_t count, const double* forward,
                const double* covariance, double* values, double* slopes) const;
    /// The rows worth giving it at a time: enough to repay the call of a user's function.
    std::size_t batch() const { return 1 + 16384 / points_.size(); }

  private:
    /// The prices [point][asset] of one row.
    void spread(const double* forward, const double* covariance, double* prices) const;
    void regress(const double* forward, const double* prices, const double* payoffs,
                 double* slopes) const;

    Matrix points_;  // [asset][point], standard normal under the weights
    std::vector<double> weights_;
    Matrix scores_;  // [asset][point]: the weights times the points
};

}  // namespace quadhedge::detail
