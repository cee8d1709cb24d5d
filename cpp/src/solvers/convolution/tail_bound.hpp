// How far the log price can move, by Chernoff's bound under the model and under the hedge's
// weights.
#pragma once

#include "solvers/convolution/recursion.hpp"

namespace quadhedge::detail {

class Response;

/// One direction. Rises are weighted by the price, since a call's worth is.
class TailBound {
  public:
    /// `sign` is 1 for rises and −1 for falls. `spread` only says where to start looking.
    TailBound(const MarkovChain& chain, const Weights& weights, const Timeline& timeline, int sign,
              double spread);

    /// No date or covered state moves further by maturity, but for this chance.
    double distance(double chance) const;
    double log_chance(double distance) const;

  private:
    std::vector<std::pair<double, double>> moments_;  // θ, and ln E[exp(θ × move)]
};

struct Distances {
    double rise, fall;
};

struct Margins {
    Distances whole;
    /// With a fall by x weighted by exp(−x / 2). Beyond them a call or a put misses its straight
    /// ends by the same share of the root of strike times price, as it does within its window.
    Distances damped;
};

/// Under a random variance Chernoff's bound is loose, since the rare paths that reach the cap rule
/// every high moment. This reads the tails of the hedge's weights from their own series, blurred so
/// that a few terms suffice. `bounds` must hold all but `chance` of them. `response` is
/// that of maturity, or null.
Margins measured_tails(const MarkovChain& chain, const Weights& weights, const Timeline& timeline,
                       const std::shared_ptr<const Response>& response, Distances bounds,
                       double chance);

/// The same for the paths from the starting state alone, under the model and under the hedge's
/// weights. Beyond these distances lies at most `moment` of E[min(x², 1)], where x is the log
/// price's move. A rise is weighted by exp(x), as the square of a damped series is, and a fall by
/// exp(x / 2), as its product with a call is. It first looks within `guess`, and never past
/// `bounds`.
Distances tails_from_start(const MarkovChain& chain, const Weights& weights,
                           const Timeline& timeline, Distances guess, Distances bounds,
                           double moment);

}  // namespace quadhedge::detail
