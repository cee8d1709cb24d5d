// The paper's recursion for a contract on the path: from its expiry to date 0, stopping at events.
//
// Between events, γ C and W are Fourier series, and each wave steps back through the model's chain
// as for a European payoff. At an event they are summed on a grid, the contract cuts the value C
// into pieces, and the pieces are projected on the series again. One line, which is hedged without
// error, is kept out of each series, and is chosen so that the rest is periodic.
#pragma once

#include "numerics/spline_table.hpp"
#include "solvers/events/resolution.hpp"
#include "solvers/events/stretches.hpp"

namespace quadhedge::detail {

/// The value of going on at one date, for every curve and state.
struct DateTable {
    struct Lines {
        Line left, inner, right;
    };

    std::vector<Lines> lines;  ///< by curve
    /// By curve, its place in `splines`. One that no path is on has that of another.
    std::vector<int> places;
    /// [place][state]: the damped γ C and a.
    SplineTable splines;
    /// Where an exercisable contract ends on this date, in some state.
    Stretches exercised;
    /// About the error that the series leave beside a jump or a kink, per unit of weight.
    double unresolved = 0;
};

struct PassResult {
    /// Every date before expiry, or date 0 alone, or with date 1 if exercise depends on the state.
    std::vector<DateTable> dates;
    /// [state][curve]: the value less its inner line, and the risk, at date 0. Only with `risk`.
    std::vector<std::vector<Curve>> start;
    /// Whether something happens past an end of the window, where a line then is no true value.
    bool truncated = false;
};

enum class Keep { first_dates, all_dates, risk };

PassResult backward_pass(const Contract& contract, const Resolution& resolution, Keep keep);

}  // namespace quadhedge::detail
