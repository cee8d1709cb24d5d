// Rows of T by quadrature: log-returns, each with a probability and the stencil of the next state.
#pragma once

#include "chains/chain.hpp"

namespace quadhedge::detail {

class QuadratureRows {
  public:
    /// `weights` has `width` entries per outcome. Returns the row's first column and its length.
    std::pair<int, int> add(const std::vector<double>& y, const std::vector<double>& probability,
                            const std::vector<int>& first, const std::vector<double>& weights,
                            int width);
    void transform(const MarkovChain& chain, const Lanes& z, Entry* out) const;
    Transform along(const MarkovChain& chain, double damping, double spacing,
                    std::size_t blocks) const;
    double seconds() const { return seconds_; }
    /// Frequencies above this get zero.
    double limit = kInfinity;
    /// The error allowed in an entry that is interpolated along the frequency.
    double precision = 1e-13;
    /// The same, if it is larger, past a row's first interval of frequencies. A payoff's terms are
    /// small there, and the row itself damps them within some steps.
    double high_precision = 0;

  private:
    struct Row {
        std::vector<double> y, weights;
        std::vector<Outcomes> columns;
        double moment = 0;  // E[y^kSamples], which bounds the error of interpolating the row
    };
    void transform_row(int i, const Lanes& z, double highest, Entry* out) const;
    std::vector<Row> rows_;

    double seconds_ = 0;
};

}  // namespace quadhedge::detail
