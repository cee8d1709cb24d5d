// Refines the tables of a payoff until two levels agree.
#pragma once

#include <deque>

#include "solvers/joint/projection.hpp"
#include "solvers/joint/tabulation.hpp"

namespace quadhedge::detail::joint {

/// How far two tables are apart, and how large their positions are. All are in money, with shares
/// taken at the prices of date 0.
struct Gap {
    double value = 0;
    double position = 0;
    double largest_position = 0;

    /// The multiple of what is allowed.
    double excess(double tolerance, double size) const;
};

/// The best tables reached.
struct RefinedTables {
    std::vector<Table> tables;   ///< [date]
    std::vector<double> excess;  ///< [date]: its error, as a multiple of what is allowed
    Gap start;                   ///< at the spot of date 0
    int size = 0;                ///< the most modes along an axis
    bool out_of_memory = false;  ///< whether the budget stopped the refinement
};

/// Shares the meshes and the transfers among payoffs.
class Refinement {
  public:
    /// Refuses if the first two levels of so many payoffs are past the memory budget. Each payoff
    /// also keeps `more_bytes`.
    Refinement(const Domain& domain, const Mesher& mesher, std::size_t payoffs, double more_bytes);

    /// Up to level `top` at most.
    RefinedTables refine(const Claim& claim, const Split& split, int top);

  private:
    std::vector<Table> solve(int level, const Mesh& mesh, const Claim& claim, const Split& split);
    /// Takes the finer tables, and notes their gaps from those that they replace.
    void adopt(std::vector<Table> finer, const Split& split, RefinedTables& refined) const;
    /// The dates that are worth solving again at this level.
    std::vector<bool> unsettled(const RefinedTables& refined, const Split& split, int level) const;
    /// Over a ball of this radius at a date, from any regime, or from those possible at date 0.
    /// If `a` is sparse, at its nodes.
    Gap compare(const Table& a, const Table& b, const Split& split, int date, double radius,
                bool from_start) const;

    const Domain& domain_;
    const Mesher& mesher_;
    Mesh meshes_[2];
    std::deque<Transfer> transfers_;  // of the first two levels, where there are several payoffs
    bool several_;
    std::vector<Point> probes_;
    double spare_bytes_;  // beside the tables that are kept
};

void require_grid_memory(double bytes, const Timeline& timeline);

}  // namespace quadhedge::detail::joint
