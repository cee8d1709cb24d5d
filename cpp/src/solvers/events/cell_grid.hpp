// The points of a window at which a series is summed, for an event to act on.
//
// Sampling a function with a jump or a kink loses digits. But where it is smooth on each side, the
// unit step between the sides can be replaced with one that holds no wave shorter than two cells.
// The sum over the nodes then equals the integral against every wave that the series keeps.
#pragma once

#include "kernels/samples.hpp"
#include "numerics/aligned.hpp"
#include "numerics/real_fft.hpp"
#include "payoffs/curve.hpp"

namespace quadhedge::detail {

/// That step differs from the sharp one on this many nodes on each side.
inline constexpr int kCutReach = 20;
/// The cells that a grid needs for each term of its series, for that to hold to about 1e-7.
inline constexpr double kCellsPerTerm = 3.2;

class CellGrid {
  public:
    CellGrid(int size, double period, double damping);

    int size() const { return fft_.size(); }
    const RealFft& fft() const { return fft_; }
    /// Puts the first point at this y.
    void move_to(double origin);
    Axis axis() const { return {origin_, period_ / size(), size(), levels_.data()}; }
    GridPoints points(int from, int to) const {
        return {static_cast<std::size_t>(to - from), levels_.data() + from, undamped_.data() + from,
                damped_.data() + from};
    }

    /// Samples of curves[index] less the line `inner`, damped, whose sums against the waves of a
    /// series are the integrals over its pieces. `second`, unless null, gets those of its square
    /// plus its risk.
    void join(const std::vector<Curve>& curves, int index, const Line& inner, double* first,
              double* second) const;

  private:
    RealFft fft_;
    double period_, origin_;
    AlignedVector growth_, levels_, undamped_, damped_;
};

}  // namespace quadhedge::detail
