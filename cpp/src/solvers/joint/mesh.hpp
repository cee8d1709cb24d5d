// A sequence of ever finer grids. Two neighbouring levels differ in all their errors, so the gap
// between their results measures the error of the coarser.
#pragma once

#include "solvers/joint/domain.hpp"

namespace quadhedge::detail::joint {

/// Samples of the payoff that a thread transforms together, unless one slab has more.
inline constexpr std::size_t kBatchSamples = 1 << 15;

/// One level of the refinement.
struct Mesh {
    Axes axes;
    /// 1, or one more than the assets where the prices span so many orders of magnitude that
    /// rounding at the box's edge would swamp its centre. Then the grid holds a bounded function,
    /// the payoff over 1 + Σ S_a / spot_a, and term a + 1 is what it is worth times S_a / spot_a.
    /// The payoff's square is treated alike, with the squares of these weights.
    int terms = 1;
    int samples = 0;  ///< of the payoff, along each axis
    /// Between these radii the payoff passes to one row of samples in four. No query is near
    /// enough to see finer detail out there.
    double thinned_from = kInfinity, thinned_by = kInfinity;
    /// Whether the tables after date 0 only serve to check the next level's, at a few nodes.
    bool probes = false;
    std::vector<int> sizes;  ///< [date]: modes along each axis, or 0 if the date has no table
    std::vector<int> kept;   ///< [date]: the most that this date or an earlier one has

    int largest() const { return kept.back(); }
    /// The nodes of a date's table on each side of the origin.
    int table_reach(const Domain& domain, int date) const;
    double table_bytes(const Domain& domain) const;
    /// What a sweep takes while it runs, with its Transfer.
    double working_bytes(const Domain& domain) const;
    /// What each thread takes besides, to sample the payoff or to transform a field.
    double thread_bytes(const Domain& domain) const;
};

/// Tells from the model how much of a kink survives at each date and frequency.
class Mesher {
  public:
    explicit Mesher(const Domain& domain);

    int top_level() const { return domain_.assets == 2 ? 4 : 3; }
    /// With tables at the dates marked, of which there is at least one.
    Mesh for_tables(int level, const std::vector<bool>& dates) const;
    Mesh for_tables(int level) const { return for_tables(level, all_dates()); }
    /// With room for the squares of the fields.
    Mesh for_risk(int level) const;

  private:
    /// Runs the recursion on waves along a few lines through the origin.
    void follow_rays();
    void add_peaks();
    /// The error in shares that is left of a kink of one share, if `highest` is the last frequency.
    double error(int date, double highest, double growth) const;
    /// For a function that grows like this power of the prices.
    Mesh mesh(int level, int power, double half_width, const std::vector<bool>& dates) const;
    std::vector<bool> all_dates() const {
        return std::vector<bool>(domain_.timeline().steps, true);
    }

    const Domain& domain_;
    Matrix survival_;  // [date][frequency]
};

/// What even the coarsest tables would take. It needs no Domain, so that a refusal is immediate.
double least_bytes(const Problem& problem);

}  // namespace quadhedge::detail::joint
