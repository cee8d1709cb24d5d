// The states of a model at which a band is solved, and linear interpolation among them.
#pragma once

#include <algorithm>

#include "hedging/solution.hpp"

namespace quadhedge::detail {

/// A state as a mixture of nodes.
struct StateStencil {
    int count = 0;
    int node[max_regimes];
    double weight[max_regimes];

    void add(int index, double share) {
        if (share > 0) node[count] = index, weight[count++] = share;
    }
    int nearest() const { return node[std::max_element(weight, weight + count) - weight]; }
    /// Of `values`, which has an entry per node.
    double mean(const std::vector<double>& values) const {
        double sum = 0;
        for (int i = 0; i < count; ++i) sum += weight[i] * values[node[i]];
        return sum;
    }
};

/// Variances are spaced evenly in their logarithm. Probabilities of regimes lie on a triangular
/// lattice, of which only the corners are needed where the regime is seen.
class StateGrid {
  public:
    /// Covers the states that `costless` does.
    explicit StateGrid(const Solution& costless);

    int size() const { return static_cast<int>(nodes_.size()); }
    const std::vector<double>& node(int index) const { return nodes_[index]; }
    /// A variance beyond the nodes counts as the nearest. Allocates nothing.
    void locate(const double* state, StateStencil& mix) const;

  private:
    void place_variances(double low, double high);
    void place_beliefs();
    void locate_belief(const double* belief, StateStencil& mix) const;

    StateKind kind_;
    int regimes_ = 0;
    int divisions_ = 0;  // of an edge of the lattice of beliefs
    double log_low_ = 0, density_ = 0;
    Rows nodes_;
};

}  // namespace quadhedge::detail
