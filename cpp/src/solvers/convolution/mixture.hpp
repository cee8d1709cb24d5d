// A state of the model as a weighted sum of the chain's states.
#pragma once

#include "solvers/convolution/discretisation.hpp"

namespace quadhedge::detail {

struct Moments {
    double gamma = 0, m = 0, b = 0;
};

inline Moments mix(const Weights& weights, int date, int first, int width, const double* shares) {
    Moments sum;
    for (int s = 0; s < width; ++s) {
        sum.gamma += shares[s] * weights.gamma(date)[first + s];
        sum.m += shares[s] * weights.first_moment(date)[first + s];
        sum.b += shares[s] * weights.second_moment(date)[first + s];
    }
    return sum;
}

/// The starting state.
struct Start {
    explicit Start(const Discretisation& grid) : width(grid.chain().width()) {
        grid.chain().locate(1, grid.timeline().state.data(), &first, shares);
        moments = mix(grid.weights(), 0, first, width, shares);
    }

    int first = 0, width;
    double shares[kMostWidth];
    Moments moments;
};

}  // namespace quadhedge::detail
