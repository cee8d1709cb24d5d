// A contract's curves, solved on a grid that chooses itself. Contracts that differ only in scale,
// such as American puts of one expiry, share them.
#pragma once

#include "solvers/convolution/located_states.hpp"
#include "solvers/convolution/value_function.hpp"
#include "solvers/events/resolutions.hpp"

namespace quadhedge::detail {

/// Sums of weighted curves at a chunk of points, in the money of their date.
struct Sums {
    double value[kPositionChunk] = {};
    double stake[kPositionChunk] =
        {};                   ///< the money held in the asset at a wealth equal to the value
    std::size_t outside = 0;  ///< the points that lie outside the range covered
};

/// One contract's number in the memory of each point of a chunk.
struct Memories {
    const double* first;
    std::size_t stride;

    double operator[](std::size_t point) const { return first[point * stride]; }
};

class SolvedCurves {
  public:
    /// The sharers must outlive this.
    SolvedCurves(std::shared_ptr<const ChainLevels> chains, Sharers sharers);

    const Discretisation& grid() const { return *fine_.grid; }
    const Resolution& resolution() const { return fine_; }

    /// Adds `factor` times a sharer's value and stake.
    void add(const Contract& contract, double factor, LocatedStates& points, Memories memories,
             Sums& sums) const;
    /// Builds the tables of all the dates.
    void prepare() const { table(0); }
    bool accurate_at(int date) const;
    /// The estimated numerical error of a sharer's price, or a tenth of that of its stake.
    double error(const Contract& contract) const;
    /// The risk of a sharer that reads one curve at one point. Nothing if rounding would spoil it.
    std::optional<Risk> risk(const Contract& contract) const;

  private:
    const DateTable& table(int date) const;
    void read(const Contract& contract, double factor, const Resolution& resolution,
              const DateTable& table, LocatedStates& points, Memories memories, Sums& sums) const;
    /// Between a sharer's price, or a tenth of its stake, and that of a coarser round.
    double distance(const Contract& contract, const Resolution& coarse,
                    const DateTable& table) const;

    Sharers sharers_;
    Resolutions rounds_;
    bool truncated_;
    int round_ = 0;
    Resolution fine_, later_;  // of the solve, and of the tables of all dates
    DateTable first_;
    std::vector<double> errors_;  // by sharer
    Lazy<std::vector<DateTable>> tables_;
};

}  // namespace quadhedge::detail
