// From the series of a payoff's pieces to values and positions, a chunk of points at a time.
#pragma once

#include "kernels/dispatch.hpp"

namespace quadhedge::detail {

inline constexpr std::size_t kPositionChunk = 256;

/// A linear payoff, which is hedged exactly.
struct Holding {
    double cash, shares;
};

/// A piece is `left` below its window, `right` above it, and within it `inner` plus
/// factor × sqrt(spot) × its series.
struct Window {
    double origin;   ///< a log price
    double density;  ///< one over the length
    double factor;
    Holding left, inner, right;
};

/// Sums over the pieces, in the money of maturity.
struct Positions {
    double cash[kPositionChunk];  ///< the series' values included
    double shares[kPositionChunk];
    double stake[kPositionChunk];  ///< the money that the series' hedge holds in the asset
};

struct PositionKernels {
    void (*start)(std::size_t count, double cash, double shares, Positions& positions);
    /// The share of the window that lies below each point.
    void (*place)(std::size_t count, const double* log_spot, const Window& window, double* turns);
    void (*add)(std::size_t count, const double* spot, const double* log_spot, const Window& window,
                const double* value, const double* slope, const double* by_gamma,
                const double* by_b, const double* rho, Positions& positions);
    /// `dividends` is the shares today that become one at maturity. Null outputs are skipped.
    void (*finish)(std::size_t count, const double* spot, const Positions& positions,
                   double discount, double dividends, const double* rho, double* value,
                   double* alpha, double* neutral);
};

QUADHEDGE_DECLARE_KERNELS(PositionKernels, position_kernels)

}  // namespace quadhedge::detail
