// The rows of T(z) under Heston's model: E[exp(z X) f(next variance)], for an f that is
// interpolated among nodes.
//
// The next variance is a Poisson mixture of gammas, and exp(z X) only multiplies each count and
// each outcome by an exponential. So a wide law is summed over counts and points, with real weights
// that serve every z. A law that is narrow beside the nodes' spacing needs only its moments, and
// Taylor's series of f.
#pragma once

#include "chains/variance_grid.hpp"
#include "kernels/square_root.hpp"
#include "models/heston.hpp"

namespace quadhedge::detail {

/// Nodes from 0 to `top`, evenly spaced in ln(v + offset).
class ShiftedNodes {
  public:
    ShiftedNodes(double top, double offset, double spacing);

    int size() const { return grid_.size(); }
    double offset() const { return offset_; }
    double spacing() const { return std::log(grid_.top() / offset_) / (size() - 1); }
    double variance(int node) const { return offset_ * std::expm1(node * spacing()); }
    /// Counted in nodes, and kept within them.
    double place(double v) const { return grid_.place(v + offset_); }
    /// As MarkovChain::locate, with kStencil weights each.
    void locate(std::size_t count, const double* v, int* first, double* weights) const;

  private:
    double offset_;
    VarianceGrid grid_;
};

class HestonRows {
  public:
    /// Chances below `least` are left out. The points are `density` times as close as usual.
    HestonRows(const HestonModel& model, double dt, const ShiftedNodes& nodes, double least,
               double density);

    int first_column(int row) const { return first_columns_[row]; }
    int columns(int row) const { return rows_[row].columns; }
    /// A rough time for transform().
    double seconds(int alive) const;
    /// The entries of the first `alive` rows.
    void transform(const Lanes& z, int alive, Entry* out) const;

  private:
    struct Mixture;

    void add_narrow(VarianceRow row, const ShiftedNodes& nodes);
    void add_wide(VarianceRow row, const Mixture& mixture, double least);
    /// Of `weights` for the terms from `begin` on, without those at its ends that are not above
    /// `least` in size.
    void add_run(int begin, const std::vector<double>& weights, double least = 0);

    HestonModel model_;
    double dt_;
    Tilted plain_;  // at z = 0
    std::vector<VarianceRow> rows_;
    std::vector<int> first_columns_;
    std::vector<WeightRun> runs_;
    std::vector<double> weights_, points_;
    int counts_ = 0;
};

}  // namespace quadhedge::detail
