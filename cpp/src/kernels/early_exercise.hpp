// The exercise boundary of an American put with a strike of 1 and an expiry of 1, and what early
// exercise adds to its price.
//
// With τ of the time left, the boundary is its limit at expiry times exp(−deviation × depth(τ)). It
// stops moving after a horizon, which is at most 1. In units of that horizon, depth(τ) is √τ times
// a polynomial in the fourth root of τ, given by its values at a few nodes.
#pragma once

#include "kernels/dispatch.hpp"

namespace quadhedge::detail {

inline constexpr int kMostBoundaryNodes = 24, kMostBoundaryPoints = 20;

/// A quadrature over the time t that passes while τ − t is left, in units of the horizon.
struct BoundaryQuadrature {
    int points;
    const double* times;
    const double* roots;  ///< of the times
    const double* weights;
    const double* depths;  ///< [point][node]: each node's part in depth(τ − t)
};

struct BoundaryScheme {
    int nodes;
    const double* node_roots;         ///< √τ, rising to 1
    const BoundaryQuadrature* until;  ///< one per node
};

struct PutBoundary {
    double rate, dividend, deviation;  ///< over the whole life. The rest is found from these.
    double horizon, log_limit;
    double shape[kMostBoundaryNodes];  ///< the polynomial at the nodes
    double last_step;                  ///< of Newton's method; the error is about its square
};

struct ExercisePremium {
    double distance;  ///< of the spot above the boundary, in logarithms. The rest needs it above 0.
    double value, slope, curvature;  ///< in the log spot
};

struct EarlyExerciseKernels {
    /// The rate is not negative. It is above zero, or else the dividend is below zero.
    void (*find_boundaries)(const BoundaryScheme& scheme, double tolerance, std::size_t count,
                            PutBoundary* boundaries);
    /// For each spot, on the boundary whose index is in `which`. `whole` has τ = 1.
    void (*premiums)(int nodes, const BoundaryQuadrature& whole, const PutBoundary* boundaries,
                     std::size_t count, const int* which, const double* log_spots,
                     ExercisePremium* out);
};

QUADHEDGE_DECLARE_KERNELS(EarlyExerciseKernels, early_exercise_kernels)

}  // namespace quadhedge::detail
