// What one move of the model does to a wave.
#pragma once

#include <functional>

#include "numerics/large_array.hpp"
#include "solvers/joint/gaussian_factors.hpp"
#include "solvers/joint/mesh.hpp"

namespace quadhedge::detail::joint {

// With Y a regime's log-returns over one move, the factors of a frequency ω are
// E[exp(i ω·(Y − drift))], and then the same weighted by exp(Y_a) for each asset a.

/// Fills `out` [regime][frequency], for frequencies in the log prices.
void factors_at(const Domain& domain, const std::vector<Point>& frequencies, Runs<ModeCell> out);

/// The factors of all the modes of a mesh. Those of term a + 1 are also weighted by exp(power Y_a).
class Transfer {
  public:
    /// `power` is 1 for values, and 2 for their squares, which have only the first factor.
    /// The calling thread runs `meanwhile` before it joins in the work.
    Transfer(const Domain& domain, const Mesh& mesh, int power,
             const std::function<void()>& meanwhile = {});

    /// Writes those of the first `count` modes of a row to `out` [regime].
    void row(int term, Modes::Waves w, std::size_t count, Runs<ModeCell> out) const;

    const Modes modes;
    const int terms, power;

  private:
    /// One term of one regime: Gaussian, or else stored.
    struct Part {
        std::optional<GaussianFactors> gaussian;
        LargeArray<Complex> stored;  // [row][factor][column]
    };

    Complex* run(const Part& part, std::size_t row, int factor) const {
        return &part.stored[(row * factors_ + factor) * modes.columns()];
    }

    int regimes_, factors_;
    std::vector<Part> parts_;  // [term × regime]
};

/// The frequency in y of a mode.
Point frequency(const Modes& modes, double half_width, std::size_t mode);

/// The first factor of a discrete law at all the modes, weighted by exp(tilt·Y).
Spectrum atom_factors(const Domain& domain, int regime, const Point& tilt, const Axes& axes,
                      const Modes& modes);

}  // namespace quadhedge::detail::joint
