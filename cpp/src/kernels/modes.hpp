// The recursion of two and three assets, on a run of Fourier modes.
#pragma once

#include "kernels/box_spline.hpp"

namespace quadhedge::detail {

inline constexpr int kMostModeRegimes = 32;

/// One mode of each of the fields, or its factors: the plain one, and then one for each asset.
struct alignas(64) ModeCell {
    double re[kBoxFields], im[kBoxFields];
};

/// One regime's part in a step.
struct ModeRun {
    double weight;            ///< of its values
    const double* values;     ///< [mode][real, imaginary]
    const ModeCell* factors;  ///< [mode], of one move
    /// [factor][field]: what the expectation under each factor adds to each field.
    const double* regression;
    ModeCell* fields;  ///< [mode]
};

struct ModeKernels {
    /// Takes `count` modes back through `moves` moves of a chain with this `transition` matrix.
    void (*step)(std::size_t count, int regimes, int moves, const double* transition,
                 const ModeRun* runs);
    /// out[k] = exp(the parabola at k) × `across` × along[k]. Its coefficients start with the
    /// constant, and it is nowhere above zero.
    void (*bell)(std::size_t count, const double* parabola, const ModeCell& across,
                 const ModeCell* along, ModeCell* out);
};

QUADHEDGE_DECLARE_KERNELS(ModeKernels, mode_kernels)

}  // namespace quadhedge::detail
