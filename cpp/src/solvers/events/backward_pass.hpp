// The paper's recursion for a contract on the path: from its expiry to date 0, stopping at events.
//
// Between events, γ C and W are Fourier series, and each wave steps back through the model's chain
// as for a European payoff. At an event they are summed on a grid, the contract cuts the value C
// into pieces, and the pieces are projected on the series again. One line, which is hedged without
// error, is kept out of each series, and is chosen so that the rest is periodic.
#pragma once

#include "payoffs/contract.hpp"
#include "solvers/convolution/mixture.hpp"

namespace quadhedge::detail {

/// A window of x = y + the grid's carry, which moves by the model's return, and its series.
struct Resolution {
    std::shared_ptr<const Discretisation> grid;
    double origin, period, damping;
    std::size_t blocks;  ///< of kLanes terms
    int cells;
    /// Whether the last terms are faded out, since the model's transform has not died by then.
    bool filtered;
    /// Whether it holds all that one step leaves of a wave, so that it needs no second opinion.
    bool complete;
    Distances gap;  ///< as in a Stop
    double noise;
    bool exhaustible;  ///< whether the window holds the prices that a cash dividend exceeds
};

/// The value of going on at one date, for every curve and state.
struct DateTable {
    struct Lines {
        Line left, inner, right;
    };

    std::vector<Lines> lines;  ///< by curve
    /// [curve][state]: the B-splines of the damped γ C, and then those of the damped a.
    std::vector<double> splines;
    /// About the error that the series leave beside a jump or a kink, per unit of weight.
    double unresolved = 0;
};

struct PassResult {
    /// Date 0 alone, or every date before expiry.
    std::vector<DateTable> dates;
    /// [state][curve]: the value less its inner line, and the risk, at date 0. Only with `risk`.
    std::vector<std::vector<Curve>> start;
    /// Whether something happens past an end of the window, where a line then is no true value.
    bool truncated = false;
};

enum class Keep { first_date, all_dates, risk };

PassResult backward_pass(const Contract& contract, const Resolution& resolution, Keep keep);

/// A rough time for it, without the risk.
double pass_seconds(const Contract& contract, const Resolution& resolution);
/// Of the tables of all its dates.
double table_bytes(const Contract& contract, const Resolution& resolution);

}  // namespace quadhedge::detail
