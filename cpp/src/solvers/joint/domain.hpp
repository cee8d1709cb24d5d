// The coordinates of the grid, and how far it must reach.
#pragma once

#include "hedging/step_weights.hpp"
#include "models/regimes.hpp"
#include "solvers/joint/modes.hpp"

namespace quadhedge::detail::joint {

/// Coordinates y in which the log prices at maturity are uncorrelated with unit variance.
struct Axes {
    Square colour = Square::Zero();  ///< log prices less the domain's centre are colour × y
    Square whiten = Square::Zero();  ///< its inverse
    /// The box runs from −half_width to half_width along each axis.
    double half_width = 0;

    /// The same, turned by `angle` in the plane of two axes.
    Axes turned(int first, int second, double angle) const;
};

/// A payoff fades to zero over this distance, up to the ball that touches the box.
inline constexpr double kFade = 1.3;

/// A position's tolerance, in money, as a multiple of the value's. Under a rough law both are
/// looser by the second factor after date 0.
inline constexpr double kPositionSlack = 10, kRoughSlack = 10;
/// An error of this share of the payoff's size leaves nothing to report.
inline constexpr double kNoDigits = 0.1;

inline double default_tolerance(int assets) { return assets == 2 ? 1e-5 : 1e-4; }

/// All that depends neither on the payoff nor on the fineness of the grid.
struct Domain {
    Domain(std::shared_ptr<const Problem> solved, double wanted);

    const Timeline& timeline() const { return problem->timeline; }
    bool smooth() const { return model.regularity() == Regularity::smooth; }
    /// The error of a grid, as a multiple of its gap from a coarser one. Near a kink that a rough
    /// law leaves sharp, the error falls only as fast as the spacing.
    double caution() const { return smooth() ? 1 : 2; }
    /// The log prices that the spot is carried to if the model's own returns are all zero.
    Point origin(int date) const;
    /// The log prices at y = 0.
    Point centre(int date) const;
    /// The probability of a regime at date 0.
    double chance(int regime) const { return regimes == 1 ? 1 : timeline().state[regime]; }

    std::shared_ptr<const Problem> problem;
    double tolerance;
    StepWeights weights;
    const Regimes& model;
    int assets, regimes;
    /// Of the centre, in one move: halfway between the model's drift and the pricing weights'.
    Point drift = Point::Zero();
    Axes axes;
    double risk_half_width = 0;   ///< of the box that the mean square error needs
    double volatility = 0;        ///< the largest deviation of a log price at maturity
    std::vector<double> covered;  ///< [date]: the radius in y within which queries are answered
    std::vector<double> needed;   ///< [date]: the half width of a box that serves this date
};

/// Unit vectors spread over half of the circle or sphere.
std::vector<Point> directions(int axes);

/// `count` points spread evenly over the unit ball, of which the first is its centre.
std::vector<Point> ball_points(int axes, std::size_t count);

}  // namespace quadhedge::detail::joint
