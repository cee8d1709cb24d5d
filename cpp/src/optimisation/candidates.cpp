#include "optimisation/candidates.hpp"

#include <cmath>

namespace quadhedge::detail {
namespace {

constexpr double kKeptBytes = 6.4e7;

}  // namespace

Covariances whole_covariances(MatrixView covariance, Column cross, double target_variance) {
    return {target_variance, std::move(cross), covariance.diagonal(),
            Column::Zero(covariance.rows()),
            [covariance](int candidate, Column& row) { row = covariance.row(candidate); }};
}

Covariances factored_covariances(MatrixView factors, const Column& diagonal, Column cross,
                                 double target_variance) {
    return {target_variance,
            std::move(cross),
            factors.rowwise().squaredNorm() + diagonal,
            Column::Zero(factors.rows()),
            [factors](int candidate, Column& row) {
                row.noalias() = factors * factors.row(candidate).transpose();
            },
            static_cast<double>(factors.cols())};
}

Candidates::Candidates(Covariances covariances)
    : covariances_(std::move(covariances)),
      target_deviation_(std::sqrt(covariances_.target_variance)),
      scales_(
          covariances_.variances.unaryExpr([](double v) { return v > 0 ? 1 / std::sqrt(v) : 0; })),
      cross_(covariances_.cross.cwiseProduct(scales_) *
             (target_deviation_ > 0 ? 1 / target_deviation_ : 0)),
      ridges_(kRidge + covariances_.noise.cwiseProduct(scales_.cwiseAbs2()).array()),
      rows_(cross_.size()),
      room_(kKeptBytes / sizeof(double) / (count() + 1)) {}

const Column& Candidates::row(int candidate) {
    if (rows_[candidate].size() > 0) return rows_[candidate];
    Column& row = room_-- > 0 ? rows_[candidate] : scratch_;
    row.resize(count());
    covariances_.row(candidate, row);
    row.array() *= scales_[candidate] * scales_.array();
    return row;
}

Candidates Candidates::among(const std::vector<int>& members) {
    const int size = static_cast<int>(members.size());
    Matrix block = Matrix::Identity(size, size);
    Covariances few{1, Column(size), Column::Ones(size), Column(size), {}};
    for (int a = 0; a < size; ++a) {
        few.cross[a] = cross_[members[a]];
        few.noise[a] = ridges_[members[a]] - kRidge;
        if (a + 1 == size) break;
        const Column& all = row(members[a]);
        for (int b = a + 1; b < size; ++b) block(a, b) = block(b, a) = all[members[b]];
    }
    few.row = [block = std::move(block)](int candidate, Column& row) {
        row = block.row(candidate);
    };
    return Candidates(std::move(few));
}

}  // namespace quadhedge::detail
