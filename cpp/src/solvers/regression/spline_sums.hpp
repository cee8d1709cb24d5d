// Sums of products with the splines of a fitted value, whose rows have four entries for each term.
#pragma once

#include "solvers/regression/least_squares.hpp"
#include "solvers/regression/spline.hpp"

namespace quadhedge::detail::regression {

/// A spline's value at a point is a sum over the heights and the bends at two knots. So the sums
/// are kept for heights and bends apart, and the bends give way to the heights only at the end.
class SplineSums {
  public:
    /// Each spline will be multiplied by so many plain `columns`, and by the splines.
    SplineSums(const std::vector<SplineBasis>& bases, int columns);

    /// Adds term `t`'s `weights`, which are the value or the slope of `at`, times the `columns`.
    void add(int t, const KnotWeights& at, const double* weights, const Tile* columns);
    /// The same times `other` [4][lane], which are weights of term `u`, no earlier than `t`.
    void add(int t, const KnotWeights& at, const double* weights, int u,
             const KnotWeights& other_at, const double* other);
    SplineSums& operator+=(const SplineSums& more);

    /// Writes them into the upper triangle of `sums`, where the splines follow each other from
    /// `first` on, and the plain columns are at `places`.
    void write(int first, const std::vector<int>& places, Matrix& sums) const;
    /// The numbers that this holds.
    std::size_t size() const { return starts_.back(); }

  private:
    /// Where a term's column starts among those that term `t` is multiplied by.
    int column_of(int t, int u) const {
        return columns_ + knots_before_[u] * 2 - knots_before_[t] * 2;
    }
    int width(int t) const { return column_of(t, static_cast<int>(bases_.size())); }

    const std::vector<SplineBasis>& bases_;
    int columns_;
    std::vector<int> knots_before_;    // [term], and all of them last
    std::vector<std::size_t> starts_;  // likewise
    AlignedVector sums_;               // [term][left knot][column][weight]
};

/// Writes one tile's plain `columns`, and adds its products with the splines.
using SplineFill = std::function<void(std::size_t tile, Tile* columns, SplineSums& splines)>;

/// Calls `fill` for each tile, on many threads. Returns the upper triangle of the products of the
/// `count` plain columns, and adds the rest to `splines`, which starts at zero.
Matrix sum_products(std::size_t tiles, int count, SplineSums& splines, const SplineFill& fill);

}  // namespace quadhedge::detail::regression
