#include "solvers/regression/spline_sums.hpp"

#include <optional>

#include "kernels/row_sums.hpp"

namespace quadhedge::detail::regression {
namespace {

constexpr int kWeights = 4;

}  // namespace

SplineSums::SplineSums(const std::vector<SplineBasis>& bases, int columns)
    : bases_(bases), columns_(columns), knots_before_{0}, starts_{0} {
    for (const SplineBasis& basis : bases)
        knots_before_.push_back(knots_before_.back() + basis.size());
    for (int t = 0; t < static_cast<int>(bases.size()); ++t)
        starts_.push_back(starts_.back() + (bases[t].size() - 1) * width(t) * kWeights);
    sums_.resize(size());
}

void SplineSums::add(int t, const KnotWeights& at, const double* weights, const Tile* columns) {
    const int stride = width(t) * kWeights;
    int offsets[kLanes];
    for (int lane = 0; lane < kLanes; ++lane) offsets[lane] = at.left[lane] * stride;
    row_sum_kernels().scatter(weights, columns_, columns->data(), offsets, &sums_[starts_[t]]);
}

void SplineSums::add(int t, const KnotWeights& at, const double* weights, int u,
                     const KnotWeights& other_at, const double* other) {
    const int stride = width(t) * kWeights;
    int offsets[kLanes];
    for (int lane = 0; lane < kLanes; ++lane)
        offsets[lane] = at.left[lane] * stride + other_at.left[lane] * 2 * kWeights;
    row_sum_kernels().scatter(weights, kWeights, other, offsets,
                              &sums_[starts_[t] + column_of(t, u) * kWeights]);
}

SplineSums& SplineSums::operator+=(const SplineSums& more) {
    for (std::size_t i = 0; i < size(); ++i) sums_[i] += more.sums_[i];
    return *this;
}

void SplineSums::write(int first, const std::vector<int>& places, Matrix& sums) const {
    const int terms = static_cast<int>(bases_.size());
    for (int t = 0; t < terms; ++t) {
        const int knots = bases_[t].size(), own = first + knots_before_[t];
        Matrix apart = Matrix::Zero(2 * knots, width(t));  // [height and bend of each knot][column]
        const double* next = &sums_[starts_[t]];
        for (int left = 0; left + 1 < knots; ++left)
            for (int column = 0; column < width(t); ++column)
                for (int w = 0; w < kWeights; ++w) apart(2 * left + w, column) += *next++;
        const Matrix rows = product(bases_[t].from_heights().transpose(), apart);
        for (int c = 0; c < columns_; ++c)
            for (int k = 0; k < knots; ++k)
                sums(std::min(own + k, places[c]), std::max(own + k, places[c])) = rows(k, c);
        for (int u = t; u < terms; ++u)
            sums.block(own, first + knots_before_[u], knots, bases_[u].size()) = product(
                rows.middleCols(column_of(t, u), 2 * bases_[u].size()), bases_[u].from_heights());
    }
}

Matrix sum_products(std::size_t tiles, int count, SplineSums& splines, const SplineFill& fill) {
    const std::size_t tasks = count_tasks(tiles, splines.size() + count * count);
    std::vector<std::optional<SplineSums>> parts(tasks);
    const Matrix sums =
        gram_matrix(tiles, count, tasks, [&](std::size_t task, std::size_t tile, Tile* columns) {
            if (!parts[task]) parts[task].emplace(splines);
            fill(tile, columns, *parts[task]);
        });
    for (const auto& part : parts) splines += *part;
    return sums;
}

}  // namespace quadhedge::detail::regression
