#include "solvers/joint/modes.hpp"

#include "kernels/box_spline.hpp"
#include "kernels/bspline.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail::joint {

std::vector<Spectrum> sized_spectra(std::size_t count, const Modes& modes,
                                    std::vector<Spectrum> spectra) {
    spectra.resize(count);
    parallel_for(count, 2e-9 * static_cast<double>(count * modes.count()),
                 [&](std::size_t i) { spectra[i].resize(modes.count()); });
    return spectra;
}

double taper(double share) {
    // Only 1e-8 of the highest wave is left. A higher order keeps more of the others, and rings
    // more.
    constexpr double kDepth = 18, kOrder = 20;
    return std::exp(-kDepth * std::pow(share, kOrder));
}

std::vector<double> taper_gains(const Modes& modes, bool as_spline) {
    std::vector<double> gain(modes.size / 2);
    for (int k = 0; k < modes.size / 2; ++k) {
        const double share = 2.0 * k / modes.size;
        gain[k] =
            taper(share) / (as_spline ? kBSpline<kBoxOrder>.symbol(std::cos(kPi * share)) : 1);
    }
    return gain;
}

std::vector<double> to_nodes(const Modes& modes, Spectrum spectrum, bool as_spline) {
    for_shared_modes(modes, modes, taper_gains(modes, as_spline),
                     [&](std::size_t i, std::size_t, double factor) { spectrum[i] *= factor; });
    std::vector<double> values(modes.nodes());
    inverse_fft(modes.shape(), 1, spectrum.data(), values.data());
    return values;
}

}  // namespace quadhedge::detail::joint
