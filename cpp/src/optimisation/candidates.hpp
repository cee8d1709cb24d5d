// The covariance of a target with the candidates for its hedge, read one row at a time.
#pragma once

#include <functional>

#include "numerics/matrix.hpp"

namespace quadhedge::detail {

/// Added to each variance, as a share of it. It keeps candidates that replicate one another from
/// getting huge opposite quantities.
inline constexpr double kRidge = 1e-10;

struct Covariances {
    double target_variance = 0;
    Column cross;      ///< each candidate's covariance with the target
    Column variances;  ///< of the candidates
    Column noise;      ///< about the numerical error of each variance; it joins the ridge
    /// Writes one candidate's covariance with each of the others.
    std::function<void(int candidate, Column& row)> row;
    double row_work = 0;  ///< the multiplications behind one entry of a row
};

using MatrixView = Eigen::Map<const Matrix>;

/// For a covariance given whole. The view must outlive the result.
Covariances whole_covariances(MatrixView covariance, Column cross, double target_variance);
/// For the covariance `factors` × `factors`ᵀ + `diagonal`, which is never formed.
Covariances factored_covariances(MatrixView factors, const Column& diagonal, Column cross,
                                 double target_variance);

/// The same in units of each one's own deviation. Rows are kept once read, while there is room.
class Candidates {
  public:
    explicit Candidates(Covariances covariances);

    int count() const { return static_cast<int>(cross_.size()); }
    double row_work() const { return covariances_.row_work; }
    double target_deviation() const { return target_deviation_; }
    /// One over a candidate's deviation, or 0 if it has none.
    const Column& scales() const { return scales_; }
    const Column& cross() const { return cross_; }
    const Column& ridges() const { return ridges_; }
    /// The correlations of one candidate with the others. Valid until the next call.
    const Column& row(int candidate);
    /// Only these, in this order. The row of the last is not read.
    Candidates among(const std::vector<int>& members);

  private:
    Covariances covariances_;
    double target_deviation_;
    Column scales_, cross_, ridges_, scratch_;
    std::vector<Column> rows_;
    double room_;  // for this many more rows
};

}  // namespace quadhedge::detail
