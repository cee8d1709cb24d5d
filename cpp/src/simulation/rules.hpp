// Strategies: what to hold, given what a trader knows at a date.
#pragma once

#include <algorithm>

#include "hedging/solution.hpp"

namespace quadhedge::detail {

class PositionTable;

/// What a strategy sees of a block of paths. It has no way to their later prices.
struct View {
    Query at;
    const double* wealth = nullptr;   ///< [path]
    const double* sigma = nullptr;    ///< [path][asset]: each path's own volatility, if given
    const double* holding = nullptr;  ///< [path][asset]: the shares held on arrival
    const double* past = nullptr;     ///< [earlier date][path][asset], for a rule that reads it
};

class Rule {
  public:
    virtual ~Rule() = default;

    /// The model and the timeline whose filter gives this rule its state.
    const Problem& problem() const { return owner_->problem(); }
    /// Its own initial capital.
    virtual double price() const = 0;
    /// The same for each path of a view of date 0, from that path's state or volatility.
    virtual void prices(const View& view, double* out) const {
        std::fill_n(out, view.at.count, price());
    }
    /// Writes the positions [path][asset], and returns how many paths lie outside its grid.
    virtual std::size_t hold(const View& view, double* shares) const = 0;
    /// All that hold() reads at this date, if that is a table.
    virtual const PositionTable* table(int /*step*/) const { return nullptr; }
    /// The solution that it queries, if any.
    virtual const Solution* solution() const { return nullptr; }
    /// Builds what bulk queries need, before the first of them.
    virtual void prepare() {
        if (solution()) solution()->prepare();
    }
    /// Whether it must be called from one thread, for as many paths at a time as is practical.
    virtual bool serial() const { return false; }
    virtual bool reads_past() const { return false; }
    /// The solution whose contracts' memory its views hold.
    const Solution& owner() const { return *owner_; }

  protected:
    explicit Rule(std::shared_ptr<const Solution> owner) : owner_(std::move(owner)) {}

  private:
    std::shared_ptr<const Solution> owner_;
};

/// The positions of a solution, optimal or local.
std::shared_ptr<Rule> solution_rule(std::shared_ptr<const Solution> solution);

}  // namespace quadhedge::detail
