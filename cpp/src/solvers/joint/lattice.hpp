// The exact recursion on the prices that a discrete model can reach, where they are few. Such a
// model leaves a payoff's kinks and jumps sharp, which no grid resolves.
#pragma once

#include "solvers/joint/projection.hpp"
#include "solvers/joint/table.hpp"

namespace quadhedge::detail::joint {

class Lattice {
  public:
    /// Nothing, unless every regime is discrete and the nodes are few.
    static std::optional<Lattice> of(const Domain& domain);

    /// The node of a date that has these log prices.
    std::optional<std::size_t> find(int date, const double* log_spot) const;

    /// The hedge of one payoff's remainder.
    struct Solved {
        std::vector<std::vector<Fields>> fields;  ///< [date][node × regime]
        double mean_square;
    };
    Solved solve(const Claim& claim, const Portfolio& portfolio) const;
    /// What a Solved takes.
    double solved_bytes() const;

  private:
    struct Atom {
        int regime;
        double chance;
        Point log_return;
    };

    explicit Lattice(const Domain& domain) : domain_(domain) {}
    void add_move();
    /// Replaces `values` [regime][node] with their expectation from date `step`, weighted by
    /// exp(Y_asset) unless `asset` is −1.
    void expect(int step, int asset, Nodes& values) const;

    const Domain& domain_;
    std::vector<Atom> atoms_;
    std::vector<std::vector<Point>> nodes_;   // [move]: log-returns since date 0, by their key
    std::vector<std::vector<int>> children_;  // [move][node × atom]
};

}  // namespace quadhedge::detail::joint
