#include "solvers/joint/modes.hpp"

#include "numerics/threads.hpp"

namespace quadhedge::detail::joint {

std::vector<Spectrum> zero_spectra(std::size_t count, const Modes& modes,
                                   std::vector<Spectrum> spectra) {
    spectra.resize(count);
    parallel_for(count, 2e-9 * static_cast<double>(count * modes.count()),
                 [&](std::size_t i) { spectra[i].assign(modes.count(), 0); });
    return spectra;
}

double taper(double share) { return std::exp(-18 * std::pow(share, 20)); }

double spline_symbol(int order, double angle) {
    if (angle == 0) return 1;
    double sum = 0;
    for (int alias = -40; alias <= 40; ++alias) {
        const double ratio = square(std::sin(angle / 2) / (angle / 2 + kPi * alias));
        double power = 1;
        for (int i = 0; i < order; i += 2) power *= ratio;
        sum += power;
    }
    return sum;
}

void taper_modes(const Modes& modes, Spectrum& spectrum, bool as_spline) {
    std::vector<double> gain(modes.size / 2);
    for (int k = 0; k < modes.size / 2; ++k) {
        const double share = 2.0 * k / modes.size, c = std::cos(kPi * share);
        // The quintic B-spline is 1, 26, 66, 26 and 1 in 120 at the nodes.
        gain[k] = taper(share) / (as_spline ? (16 + 13 * c + c * c) / 30 : 1);
    }
    for_shared_modes(modes, modes, gain,
                     [&](std::size_t i, std::size_t, double factor) { spectrum[i] *= factor; });
}

std::vector<double> to_nodes(const Modes& modes, Spectrum spectrum) {
    taper_modes(modes, spectrum, false);
    std::vector<double> values(modes.nodes());
    inverse_fft(modes.shape(), 1, spectrum.data(), values.data());
    return values;
}

}  // namespace quadhedge::detail::joint
