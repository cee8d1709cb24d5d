// A few states of a model, and linear interpolation among them.
#pragma once

#include <algorithm>

#include "quadhedge/setup.hpp"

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

class StateGrid {
  public:
    /// Spaced evenly in the logarithm of the variance plus `offset`.
    static StateGrid variances(std::pair<double, double> range, double offset = 0);
    /// A triangular lattice of the probabilities of two or three regimes.
    static StateGrid beliefs(int count);
    /// A node for each regime that is seen. With none, one empty state.
    static StateGrid regimes(int count);

    int size() const { return static_cast<int>(nodes_.size()); }
    const std::vector<double>& node(int index) const { return nodes_[index]; }
    /// A variance beyond the nodes counts as the nearest. Allocates nothing.
    void locate(const double* state, StateStencil& mix) const;

  private:
    StateGrid() = default;
    void locate_belief(const double* belief, StateStencil& mix) const;

    int regimes_ = 0;
    int divisions_ = 0;                              // of an edge of the lattice of beliefs
    double offset_ = 0, log_low_ = 0, density_ = 0;  // of variances
    Rows nodes_;
};

}  // namespace quadhedge::detail
