// From a payoff function to its Fourier series.
#pragma once

#include "numerics/large_array.hpp"
#include "solvers/joint/mesh.hpp"

namespace quadhedge::detail::joint {

/// Cash and tradable assets that are replicated exactly, and so are kept off the grid.
struct Portfolio {
    double worth(int assets, const double* prices) const {
        double sum = cash;
        for (int a = 0; a < assets; ++a) sum += shares[a] * prices[a];
        return sum;
    }

    double cash = 0;
    Point shares = Point::Zero();
};

/// A payoff as a portfolio and a remainder.
struct Split {
    Split(const Domain& domain, const Claim& claim);

    /// What grows into the portfolio of maturity from this date.
    Portfolio at(const Timeline& timeline, int date) const;

    Portfolio portfolio;
    /// What the tolerance is a share of: about the spot for a call, and the payout for a digital.
    double size = 0;
};

/// The low modes of a fine grid that is never held whole. It comes in slabs across the first axis.
class Series {
  public:
    Series(const Modes& fine, const Modes& modes);

    /// Threads may add different slabs at once.
    void add(std::size_t first, std::size_t count, const double* values, Spectrum& scratch);
    /// After the last slab.
    void finish();
    /// The finished modes, laid out as Modes says.
    const Complex* data() const { return slabs_.data(); }

  private:
    Modes fine_, modes_;
    std::size_t lines_;
    LargeArray<Complex> slabs_;  // [slab][line]
};

/// The discounted remainder, faded out toward the edge of the box, in the mesh's largest modes.
struct Projection {
    Projection(const Domain& domain, const Mesh& mesh, const Claim& claim,
               const Portfolio& portfolio, bool with_square);

    Series payoff;
    std::optional<Series> square;  ///< of the payoff
};

}  // namespace quadhedge::detail::joint
