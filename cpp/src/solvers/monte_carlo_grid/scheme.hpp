// The paper's dynamic program (its sections 2.3 and 3) on one grid, with one sequence of draws.
#pragma once

#include "solvers/monte_carlo_grid/transitions.hpp"

namespace quadhedge::detail::grid {

/// Of one date and in its money, [state][row][column][entry]: the value C, then the neutral money
/// in each asset.
using Table = std::vector<double>;

class Scheme {
  public:
    Scheme(std::shared_ptr<const Problem> problem, Lattice lattice, const DrawRange& sample);

    const Lattice& lattice() const { return lattice_; }

    /// A table for each date before maturity.
    std::vector<Table> tables(const Claim& claim) const;
    /// The price alone, without keeping the tables.
    double price(const Claim& claim) const;
    /// The mean square error from the optimal capital.
    double mean_square(const Claim& claim, const std::vector<Table>& tables) const;
    /// As Solution::evaluate, from the table of the query's date.
    std::size_t evaluate(const Table& table, const Query& query, const Answer& answer) const;

  private:
    class Padded;
    struct Mixture;

    /// The payoff at the nodes, as a table.
    Table payoff(const Claim& claim) const;
    Table step_back(int step, const Table& later) const;
    /// [state][row][column]: the mean square error from the value, discounted to date 0.
    Table errors_back(int step, const Table& now, const Table& later, const Table& errors) const;
    double value_now(const Table& first) const;
    Mixture mixture(const double* state) const;
    /// At one point, the `width` entries that each node of `table` has.
    Sums interpolate(const Table& table, std::size_t width, int state, const Place* places) const;
    bool locate(int step, const double* spot, Place* places) const;

    std::shared_ptr<const Problem> problem_;
    Lattice lattice_;
    Transitions transitions_;
    StepWeights weights_;
    std::size_t width_;  // entries of a table at each node
};

/// A state as shares of the lattice's states.
struct Scheme::Mixture {
    int first = 0, count = 1;
    double shares[max_regimes] = {1};
    bool covered = true;
};

}  // namespace quadhedge::detail::grid
