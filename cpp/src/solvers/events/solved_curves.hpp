// A contract's curves, solved on a grid that chooses itself. Contracts that differ only in scale,
// such as American puts of one expiry, share them.
#pragma once

#include "chains/families.hpp"
#include "solvers/convolution/located_states.hpp"
#include "solvers/convolution/value_function.hpp"
#include "solvers/events/recalled.hpp"
#include "solvers/events/resolutions.hpp"

namespace quadhedge::detail {

/// Sums of weighted curves at a chunk of points, in the money of their date.
struct Sums {
    double value[kPositionChunk] = {};
    double stake[kPositionChunk] =
        {};                   ///< the money held in the asset at a wealth equal to the value
    std::size_t outside = 0;  ///< the points that lie outside the range covered
};

class SolvedCurves {
  public:
    /// The sharers must outlive this.
    SolvedCurves(std::shared_ptr<const ChainLevels> chains, Sharers sharers);

    const Discretisation& grid() const { return *fine_.grid; }
    const Discretisation& later_grid() const { return *later_.grid; }
    const Resolution& resolution() const { return fine_; }

    /// Adds `factor` times a sharer's value and stake.
    void add(const Contract& contract, double factor, LocatedStates& points, Memories memories,
             Sums& sums) const;
    /// What exercise must beat at each point: the value of going on, with the margin by which it
    /// had to win on the way back. Infinite where it did not win in any state, or nothing is left.
    void going_on(const Contract& contract, const Query& chunk, Memories memories,
                  double* out) const;
    /// Builds the tables of all the dates.
    void prepare() const { table(0); }
    bool accurate_at(int date) const;
    /// The estimated numerical error of a sharer's price, or a tenth of that of its stake.
    double error(const Contract& contract) const { return errors_[place_of(contract)]; }
    /// The risk of a sharer that reads one curve at one point. Nothing if rounding would spoil it.
    std::optional<Risk> risk(const Contract& contract) const;

  private:
    using Tables = std::vector<DateTable>;
    struct Worth {
        double value, stake;
    };

    std::size_t place_of(const Contract& contract) const;
    /// At the spot on date 0, from the table of date 1. Nothing where that of date 0 is as good.
    std::optional<Worth> first_step(const Contract& contract, const Resolution& resolution,
                                    const Tables& tables) const;
    /// Once the chains have run out, two rounds no longer show the error of the last chain.
    void add_state_errors();
    const DateTable& table(int date) const;
    void read(const Contract& contract, double factor, const Resolution& resolution,
              const DateTable& table, LocatedStates& points, Memories memories, Sums& sums) const;
    /// Between a sharer's price, or a tenth of its stake, and that of a coarser round.
    double distance(const Contract& contract, const Resolution& coarse, const Tables& tables) const;

    Sharers sharers_;
    Resolutions rounds_;
    bool truncated_;
    int round_ = 0;
    Resolution fine_, later_;  // of the solve, and of the tables of all dates
    GarchMove move_;           // the first step's outcomes, if first_step() needs them
    Tables first_;
    std::vector<std::optional<Worth>> starts_;  // by sharer
    std::vector<double> errors_;                // by sharer
    Lazy<Tables> tables_;
};

}  // namespace quadhedge::detail
