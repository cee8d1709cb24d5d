// A model as a finite chain of states: T(z)[i, j] = E[exp(z Y); next state j | state i].
#pragma once

#include "hedging/solution.hpp"
#include "models/entries.hpp"

namespace quadhedge::detail {

/// No stencil is wider.
inline constexpr int kMostWidth = 256;

/// Each level of a family has this many times the nodes along an axis. The error of an 8-point
/// stencil then falls elevenfold, so that two levels tell it well.
inline constexpr double kChainRefinement = 1.35;

using Transform = std::function<void(const Lanes& z, Entry* out)>;

class MarkovChain {
  public:
    virtual ~MarkovChain() = default;

    int size() const { return static_cast<int>(first_.size()); }
    int entries() const { return offset_.back(); }
    /// The shape of T from this frequency on.
    Band band(double frequency) const;
    /// The frequency above which a state's row of T is zero.
    double limit(int state) const { return limit_[state]; }
    /// The states whose queries must meet the tolerance, as [first, last).
    std::pair<int, int> core() const { return core_; }
    /// A rough time for transform() at this frequency.
    virtual double seconds(double frequency) const;

    /// One move's T and D, in the band of the first lane's frequency, which is the lowest. Where
    /// the band has a mixing matrix, only the diagonal that it multiplies.
    virtual void transform(const Lanes& z, Entry* out) const = 0;
    /// The same, perhaps quicker, for the first `blocks` blocks of z = damping + i spacing j only.
    virtual Transform along(double damping, double spacing, std::size_t blocks) const;

    /// The model's state for which one of the chain's stands.
    virtual std::vector<double> state(int node) const = 0;
    /// A function of the model's state is a weighted sum over this many successive states.
    virtual int width() const { return size(); }
    /// Writes the first of those states and their weights, for `count` states of the model.
    /// Returns how many lie outside the range that the tolerance covers. Allocates nothing.
    virtual std::size_t locate(std::size_t count, const double* states, int* first,
                               double* weights) const = 0;

    /// Adds what it knows of the state to `diagnostics`.
    virtual void describe(const Timeline&, Diagnostics&) const {}

  protected:
    void add_row(int first, int count, double limit = kInfinity);

    std::vector<int> first_, offset_{0};
    std::vector<double> limit_;
    std::pair<int, int> core_;
    double seconds_ = 0;
    const double* mixing_ = nullptr;  ///< see Band
};

/// The chains that stand for one model. A new kind of model needs only one of these.
class ChainFamily {
  public:
    virtual ~ChainFamily() = default;

    /// Each level is finer than the one before, and level 0 should meet the tolerance. Nothing
    /// past the finest.
    virtual std::shared_ptr<const MarkovChain> at_level(int level) const = 0;
    /// A chain without negative weights whose tails are no lighter than the model's.
    virtual std::shared_ptr<const MarkovChain> bounding() const = 0;

    /// States at which to compare two levels, the starting one first. None if level 0 is exact.
    Rows samples;
    double spread = 0;  ///< about the deviation of the log price at maturity
    double finest = 0;  ///< about the least deviation of one move
    /// Whether a transform that has decayed can rise again, as that of a lattice does.
    bool ripples = false;
    /// Whether rare states are far wilder than the usual ones, as under a random variance. They
    /// then rule every high moment, so tails are measured and not only bounded.
    bool wild = false;
    /// Whether the variance can all but vanish. The last dates then need far more terms than the
    /// first.
    bool peaked = false;
};

std::unique_ptr<ChainFamily> chains_of(const Problem& problem, double tolerance);

}  // namespace quadhedge::detail
