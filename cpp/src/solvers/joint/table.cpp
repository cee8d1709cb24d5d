#include "solvers/joint/table.hpp"

#include <algorithm>

namespace quadhedge::detail::joint {
namespace {

/// The radius of a sparse table, in nodes. It has some four hundred of them.
constexpr double kSparseRadius = 4.6;

void read_node(const double* table, int axes, std::size_t side, const double* at, double* out) {
    std::size_t node = 0;
    for (int axis = 0; axis < axes; ++axis) node = node * side + std::lround(at[axis]);
    std::copy_n(table + node * kBoxFields, kBoxFields, out);
}

}  // namespace

Table::Table(const Domain& domain, const Mesh& mesh, int date)
    : date_(date),
      assets_(domain.assets),
      terms_(mesh.terms),
      sparse_(mesh.probes && date > 0),
      axes_(mesh.axes),
      start_(domain.origin(date)),
      centre_(domain.centre(date)),
      radius_(domain.covered[date]),
      per_unit_(sparse_ ? kSparseRadius / radius_ : mesh.sizes[date] / (2 * mesh.axes.half_width)),
      reach_(sparse_ ? static_cast<int>(kSparseRadius) : mesh.table_reach(domain, date)),
      side_(2 * reach_ + 1),
      per_regime_((assets_ == 3 ? side_ : 1) * side_ * side_ * kBoxFields),
      per_term_(per_regime_ * domain.regimes),
      coefficients_(per_term_ * terms_),
      kernel_(sparse_ ? read_node : box_spline_kernels().read) {}

int Table::reach_beside(int first, int second) const {
    // A spline reads three nodes each way, and slopes at the rim are taken a little beyond it.
    const int taps = sparse_ ? 0 : kBoxOrder / 2;
    const auto beyond = [taps](int node) { return square(std::max(std::abs(node) - taps, 0)); };
    const double radius = sparse_ ? kSparseRadius : radius_ * per_unit_ + 0.5;
    const double room = square(radius) - beyond(first) - beyond(second);
    return std::min(reach_, taps + static_cast<int>(std::sqrt(std::max(room, 0.0))));
}

std::vector<Point> Table::sparse_nodes() const {
    std::vector<Point> nodes;
    for (int i = -reach_; i <= reach_; ++i)
        for (int j = -reach_beside(i, 0); j <= reach_beside(i, 0); ++j)
            for (int k = -reach_beside(i, j); k <= reach_beside(i, j); ++k)
                nodes.push_back(axes_.colour * (Point(i, j, k) / per_unit_));
    return nodes;
}

void Table::add_terms(const Point& y, const double* at, int regime, Fields& sum) const {
    const Point x = axes_.colour * y;
    const double* table = coefficients_.data() + regime * per_regime_;
    for (int a = 0; a < assets_; ++a) {
        Fields term;
        kernel_(table += per_term_, assets_, side_, at, term.data());
        const double weight = std::exp(x[a] + centre_[a] - start_[a]);
        for (int f = 0; f <= assets_; ++f) sum[f] += weight * term[f];
    }
}

Fields Table::extrapolate(const Point& y, const double* spot, int regime) const {
    const Point rim = y * (radius_ / y.norm());
    const double step = spacing() / 4;
    Point slopes = Point::Zero();
    for (int axis = 0; axis < assets_; ++axis) {
        Point above = rim, below = rim;
        above[axis] += step, below[axis] -= step;
        slopes[axis] = (read(above, regime)[0] - read(below, regime)[0]) / (2 * step);
    }
    const Point x = axes_.colour * rim, money = axes_.whiten.transpose() * slopes;
    Fields fields = read(rim, regime);
    for (int a = 0; a < assets_; ++a) {
        // Bounded, so that nothing overflows at the largest prices that a query may have.
        const double ratio = std::min(spot[a] / std::exp(centre_[a] + x[a]), 1e100);
        fields[0] += money[a] * (ratio - 1);
        fields[a + 1] *= ratio;
    }
    return fields;
}

}  // namespace quadhedge::detail::joint
