// A payoff as the solver sees it: a line on either side, and polynomials in the log price between.
#pragma once

#include "numerics/panels.hpp"
#include "solvers/convolution/discretisation.hpp"

namespace quadhedge::detail {

/// A window of log prices, and the waves exp((damping + 2πi j / period) x) on it.
struct FourierBasis {
    double origin, period, damping;

    double spacing() const { return 2 * kPi / period; }
};

/// x is the logarithm of the final price over an anchor, and lines are in exp(x).
///
/// A payoff that grows would wrap round a window and spoil its other end. But less one line, which
/// is hedged exactly, its series continues it as the same payoff again, scaled. So the series is
/// exact wherever the next copies are out of reach, with no padding.
struct PiecewisePayoff {
    Line left, right;
    double low = 0, high = 0;
    std::vector<Panel> panels;  ///< from low to high

    bool linear() const {
        return panels.empty() && left.constant == right.constant && left.slope == right.slope;
    }
    /// At the log price x, whose exponential is `price`.
    double operator()(double x, double price) const;
    /// Its size when damped, in unit calls, of which a unit digital counts as `digital_size`.
    double magnitude(double digital_size) const;
    void scale(double factor);
    /// Drops the panels outside these log prices, and continues flat from the last ones kept.
    void clip(double from, double to);
    /// The line to add to the series, inside the basis's window.
    Line inner(const FourierBasis& basis) const;
    /// The c of  payoff − inner = exp(damping x) Re Σ c[j] exp(i spacing j (x − origin)).
    std::vector<Complex> series(const FourierBasis& basis, std::size_t terms) const;
    /// The line that meets the payoff at both ends of the window.
    Line chord(const FourierBasis& basis) const;
    /// The series of payoff − chord, which stays small in a short window. The payoff is then
    /// continued with one more kink, at the window's ends.
    std::vector<Complex> closed_series(const FourierBasis& basis, std::size_t terms) const;
    /// The series of (payoff − line)², with twice the damping.
    std::vector<Complex> squared_series(const FourierBasis& basis, const Line& line,
                                        std::size_t terms) const;
};

/// The part of `payoff` between the log prices `from` and `to` over `anchor`, continued as lines.
PiecewisePayoff piecewise(const Polyline& payoff, double anchor, double from, double to);

/// A user's function, sampled over all that the grid's spot can reach. The anchor is the spot,
/// carried to maturity.
struct Sampled {
    PiecewisePayoff shape;
    double low, high;  ///< the log prices from which the rest is out of reach
    double size;       ///< the money to which the tolerance applies
    double miss;       ///< about the error in the price that sampling leaves
    bool jumps;
};
Sampled sample_function(const Claim& claim, const Discretisation& grid, double anchor);

}  // namespace quadhedge::detail
