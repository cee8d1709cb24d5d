// The arithmetic of a trinomial lattice, whose nodes are evenly spaced in the log price.
#pragma once

#include "kernels/dispatch.hpp"

namespace quadhedge::detail {

/// The nodes of one date. Their number is a multiple of kLanes, and at least twice that.
struct PriceNodes {
    int count;
    double log_lowest;
    double spacing;
};

/// Equal steps, over each of which all the nodes drift together.
struct TrinomialSteps {
    int count;            ///< at least 3
    double drift;         ///< of the log price
    double side, middle;  ///< the discounted chances of moving a node up (or down), and of staying
    double sign;          ///< of an option that may be exercised before each step, or else 0
    double strike;
    /// What a step's delay of exercise costs, as a share of the price and in money. With zeros, the
    /// exercise boundary snaps to the nodes.
    double delay_per_price, delay;
};

struct TrinomialKernels {
    void (*prices)(const PriceNodes& nodes, double* out);
    /// Takes `values` from the end of the steps to their start, where `nodes` are. `scratch` holds
    /// two numbers per node, and is aligned.
    void (*roll_back)(const PriceNodes& nodes, const TrinomialSteps& steps, double* values,
                      double* scratch);
    /// The values at any prices: by a quintic in the log price, and beyond the nodes by a line in
    /// the price. `out` may be `prices`.
    void (*interpolate)(const PriceNodes& nodes, const double* values, std::size_t count,
                        const double* prices, double* out);
};

QUADHEDGE_DECLARE_KERNELS(TrinomialKernels, trinomial_kernels)

}  // namespace quadhedge::detail
