// The no-trade band at every date, price and state, by dynamic programming.
//
// The rule is time-consistent in mean and variance: at each date the position minimises the
// expected cost still to come plus aversion / 2 times the variance of the loss, given that later
// dates do the same. Positions are counted from the costless hedge's, whose own error is taken from
// that hedge, so only the small and smooth part that is due to costs is interpolated.
#pragma once

#include "solvers/costs/band_search.hpp"
#include "solvers/costs/price_grid.hpp"

namespace quadhedge::detail {

/// Each barrier or right to exercise doubles the work, since it may have been hit or not.
inline constexpr std::size_t kMostFlags = 3;

class BandTable {
  public:
    /// All that the claim of `costless` remembers must be flags. `costless` must outlive the table.
    BandTable(const Solution& costless, double cost, double aversion);

    /// Writes each point's band and variance, and its `reserve`: the discounted cost still
    /// expected, at date 0 from the problem's holding and later from the middle of the band. The
    /// query has its log prices. Returns how many lie beyond the grid. Allocates nothing.
    std::size_t read(const Query& query, PointLanes* points, double* reserve) const;

    const PriceGrid& prices() const { return prices_; }
    /// The largest costless position of date 0 on the grid, in money.
    double largest_position() const { return largest_position_; }

  private:
    struct Node {
        BandOffsets band;
        double reserve;
    };
    /// Successive nodes of one axis. A phase has a bit for each flag.
    struct Run {
        int phase, state;
        std::size_t first, count;
    };

    int phase_of(const double* memory) const;
    std::vector<Run> runs(int date) const;
    void scale_tradeoff();
    void solve_date(int date, const std::vector<CostToGo>& later, std::vector<CostToGo>& now);
    void solve_run(int date, Run run, const std::vector<CostToGo>& later, CostToGo* out) const;

    const Solution& costless_;
    const Timeline& timeline_;
    Tradeoff tradeoff_;
    int phases_;
    StateGrid states_;
    StepLaws laws_;
    PriceGrid prices_;
    double largest_position_ = 0;
    std::vector<std::vector<Node>> nodes_;  // [date][phase][state][price]
};

}  // namespace quadhedge::detail
