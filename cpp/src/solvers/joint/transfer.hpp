// What one move of the model does to a wave.
#pragma once

#include "solvers/joint/frame.hpp"

namespace quadhedge::detail::joint {

/// With Y a regime's log-returns over one move, the factors of a frequency ω are
/// E[exp(i ω·(Y − drift))], and then the same weighted by exp(Y_a) for each asset a.
inline std::size_t factors_per_mode(const Frame& frame) {
    return static_cast<std::size_t>(frame.regimes) * (frame.assets + 1);
}

/// [frequency][regime][factor], for frequencies in the log prices.
Spectrum factors_at(const Frame& frame, const std::vector<Point>& frequencies);

/// The factors of all the modes of a box.
struct Transfer {
    Transfer(const Frame& frame, const Axes& axes, int size);

    Modes modes;
    Spectrum factors;  ///< [mode][regime][factor]
};

/// The frequency in y of a mode.
Point frequency(const Modes& modes, double half_width, std::size_t mode);

/// One factor of a discrete law at all the modes. `asset` is −1 for the first factor.
Spectrum atom_factors(const Frame& frame, int regime, int asset, const Axes& axes,
                      const Modes& modes);

}  // namespace quadhedge::detail::joint
