// A contract's value at one date and one state of the model, on a grid of log prices.
#pragma once

#include <array>
#include <optional>

#include "payoffs/claim.hpp"

namespace quadhedge::detail {

/// Equally spaced values of y, the logarithm of the price over the contract's own scale.
struct Axis {
    double origin, cell;
    int size;
    const double* levels;  ///< exp(y) at each point

    double operator[](int point) const { return origin + point * cell; }
    double end() const { return origin + size * cell; }
    /// The first point at or above y, from 0 to `size`.
    int above(double y) const;
};

/// Lagrange's interpolation at one y. It is not `inside` too near an end of the axis.
class Interpolation {
  public:
    Interpolation(const Axis& axis, double y);

    bool inside() const { return first_ >= 0; }
    double operator()(const double* values) const;

  private:
    static constexpr int kPoints = 10;
    int first_ = -1;
    std::array<double, kPoints> weights_;
};

/// A stretch of the axis, up to the next piece, on which the value is smooth.
struct Piece {
    double from;
    /// The curve whose value and risk go on here, if any.
    std::optional<int> curve;
    /// A further value, as a line in exp(y).
    Line cash{};
    /// A further risk, as a multiple of exp(2y).
    double risk = 0;
};

/// In the money of its date, per unit of scale. It arrives as the value of going on, which is
/// smooth, and an event cuts it into pieces.
struct Curve {
    std::vector<double> value;
    /// The mean square error to come, over γ. Empty unless it is being computed.
    std::vector<double> risk;
    /// The value at either end of the axis and beyond, where there is no risk.
    Line left, right;
    /// In ascending order, the first from −∞.
    std::vector<Piece> pieces;
    /// Above the ripples that a series which was cut short leaves in `value`, as a line in exp(y).
    Line ripples;
    /// Set by an event that would also cut it past an end of the axis.
    bool truncated = false;

    /// From `from` on, `payoff` is paid on a price of scale × exp(y), and nothing goes on.
    void pay(double from, const Polyline& payoff, double scale);
    /// Replaces whatever the pieces say from the start of this one on.
    void cut(const Piece& piece);
};

}  // namespace quadhedge::detail
