// Evaluates a payoff's remainder at the middles of the cells of a fine grid.
#pragma once

#include "solvers/joint/projection.hpp"

namespace quadhedge::detail::joint {

/// The samples beside a jump are adjusted, so that sums along a row see it where it is.
class Sampler {
  public:
    Sampler(const Domain& domain, const Mesh& mesh, const Claim& claim, const Portfolio& portfolio);

    // The stages of one batch, in their order.

    /// Takes `count` rows from row `first` on, and lists their prices.
    void place(std::size_t first, std::size_t count);
    void pay();
    /// Turns the payoffs into the remainder, and notes the suspects.
    void find_jumps();
    /// Bisects all the suspects together, since a call of the payoff can be dear.
    void narrow_jumps();
    /// Fills the rows with this power of the remainder.
    void write(int power, double* values) const;

  private:
    /// One end of an interval, as a share of the way from a sample to the next.
    struct End {
        double at, value, slope;
    };
    struct Jump {
        std::size_t place;  // of the sample before it
        Point prices;       // there
        End left, right;
    };

    /// The squared distance of a row from the origin.
    double across(std::size_t row) const;
    /// Whether a row goes on where the rows are thinned.
    bool kept(std::size_t row) const { return row / size_ % 2 == 0 && row % 2 == 0; }
    /// The samples at each end of a row that lie outside the ball of this squared radius.
    std::size_t margin(std::size_t row, double ball) const;
    template <int Assets>
    void list_prices();
    /// Among the `count` samples of a row, of which the first is at `place`.
    void find_jumps(std::size_t place, std::size_t count, const double* values,
                    const double* prices);
    /// Multiplies a row by this power of the fade, allows for the thinning, and divides it as
    /// Mesh::terms says.
    void weigh(std::size_t row, int power, const double* prices, double* values) const;

    const Claim& claim_;
    Portfolio portfolio_;
    int assets_;
    std::size_t size_;
    bool bounded_;
    double outer_, inner_;            // squared radii, between which the payoff fades
    double thin_outer_, thin_inner_;  // likewise for the thinning
    double discount_;
    Point per_spot_ = Point::Zero();
    Point stride_ = Point::Zero();           // a cell's length in the log prices
    std::vector<double> growth_[kMostAxes];  // [axis][node × asset]: its factor in the prices
    std::vector<double> squares_;

    // Of the batch, within the ball.
    std::size_t first_ = 0;
    std::vector<std::size_t> margins_;  // [row]
    std::size_t samples_ = 0;
    std::vector<double> prices_, values_;
    std::vector<Jump> jumps_;
};

}  // namespace quadhedge::detail::joint
