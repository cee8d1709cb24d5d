// One grid on which a contract is solved, and what a pass over it costs.
#pragma once

#include "payoffs/contract.hpp"
#include "solvers/convolution/mixture.hpp"

namespace quadhedge::detail {

/// For one cell of one curve and state, through both transforms and an event.
inline constexpr double kCellSeconds = 3e-9;

/// A window of x = y + the grid's carry, which moves by the model's return, and its series. Their
/// lengths are in blocks of kLanes terms.
struct Resolution {
    std::shared_ptr<const Discretisation> grid;
    double origin, period, damping;
    std::size_t blocks;
    /// By state: as many as one step lets through.
    std::vector<std::size_t> alive;
    /// By state: as many as the steps into it let through, but for the rarest.
    std::vector<std::size_t> felt;
    /// By date: whether each state keeps no more than those after the event.
    std::vector<char> gentle;
    /// Whether the tables of later dates may have few cells, and single precision.
    bool lean;
    /// Whether the last terms are faded out, since the model's transform has not died by then.
    bool filtered;
    /// Whether it holds all that one step leaves of a wave, so that it needs no second opinion.
    bool complete;
    Distances gap;  ///< as in a Stop
    double noise;
    bool exhaustible;  ///< whether the window holds the prices that a cash dividend exceeds

    /// Of a state's series, after the event of a date.
    std::size_t kept(int date, int state) const { return gentle[date] ? felt[state] : blocks; }
    /// Of a state's curves at that event.
    int cells(int date, int state) const;
    /// The most of those.
    int cells() const;
    /// Of the tables of later dates.
    int table_cells() const;
};

/// A rough time for a pass, without the risk.
double pass_seconds(const Contract& contract, const Resolution& resolution);
/// Of the tables of all its dates.
double table_bytes(const Contract& contract, const Resolution& resolution);

}  // namespace quadhedge::detail
