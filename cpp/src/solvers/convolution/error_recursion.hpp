// One pass of the mean square hedging error. With e the error still to come, W = e + γ C² follows
//
//     W = E[W'] − a² / B,
//
// and a payment c adds γ (2 c C + c²). A line changes no error, so this runs on the payments' own
// series, whose products are series too.
#pragma once

#include "solvers/convolution/resampled_series.hpp"

namespace quadhedge::detail {

/// The series of W, with twice the damping of those of γ C.
struct SquaredExpansion {
    /// By date, the last payment's included. They never grow from one date to the next.
    std::vector<std::size_t> blocks;
    /// By date: the series of the squared payment, or nothing.
    std::vector<std::vector<Lanes>> paid;
    /// A state's last terms of a are dropped while they move the money held by less than this.
    double negligible;
    StateLimits limits;
};

struct MeanSquare {
    double value;
    double rounding;
    double last_terms;  ///< the size of the last quarter of W's series
};

/// At date 0 and the starting state, where the log price is 0. If the expansion comes `resampled`,
/// that spares the pass for γ C.
MeanSquare mean_square_error(const Discretisation& grid, const Expansion& expansion,
                             const SquaredExpansion& squares,
                             const std::optional<ResampledSeries>& resampled = {});
/// A rough time for that.
double mean_square_seconds(const Discretisation& grid, const Expansion& expansion,
                           const SquaredExpansion& squares);

/// The square of a series, whole.
std::vector<Lanes> square_of(const std::vector<Lanes>& series);

}  // namespace quadhedge::detail
