// Fourier series of real functions on a periodic square or cube.
#pragma once

#include <array>

#include "kernels/modes.hpp"
#include "numerics/fft.hpp"
#include "numerics/matrix.hpp"

namespace quadhedge::detail::joint {

inline constexpr int kMostAxes = 3;

/// Entries past the number of assets are zero.
using Point = Eigen::Vector3d;
using Square = Eigen::Matrix3d;
using Spectrum = std::vector<Complex>;
/// Several runs of modes, `stride` apart.
template <class Number>
struct Runs {
    Number* operator[](std::size_t index) const { return first + index * stride; }

    Number* first;
    std::size_t stride;
};
/// Several functions, each at all the nodes.
using Nodes = std::vector<std::vector<double>>;

inline Complex field_of(const ModeCell& mode, int field) {
    return {mode.re[field], mode.im[field]};
}
inline void set_field(ModeCell& mode, int field, Complex value) {
    mode.re[field] = value.real(), mode.im[field] = value.imag();
}

inline Point to_point(int assets, const double* entries) {
    return {entries[0], entries[1], assets == 3 ? entries[2] : 0};
}

/// The layout of a spectrum, as forward_fft leaves it. A row holds the waves 0 to size / 2 of the
/// last axis. Waves of size / 2 are kept at zero. Node 0 of the matching grid is the origin.
struct Modes {
    /// The waves of a row along the axes before the last. With two axes the first is 0.
    using Waves = std::array<int, 2>;

    int axes;
    int size;  ///< even

    std::size_t rows() const { return static_cast<std::size_t>(axes == 3 ? size : 1) * size; }
    std::size_t columns() const { return size / 2 + 1; }
    std::size_t count() const { return rows() * columns(); }
    std::size_t nodes() const { return rows() * size; }
    std::vector<std::size_t> shape() const { return std::vector<std::size_t>(axes, size); }
    /// A rough time for taking so many spectra to the nodes.
    double transform_seconds(std::size_t spectra) const {
        return 2e-8 * static_cast<double>(nodes() * spectra);
    }

    int wave(std::size_t index) const {
        return static_cast<int>(index) - (static_cast<int>(index) > size / 2 ? size : 0);
    }
    std::size_t index(int wave) const {
        if (wave < -size || wave >= size) wave %= size;
        return wave < 0 ? wave + size : wave;
    }
    Waves waves(std::size_t row) const { return {wave(row / size), wave(row % size)}; }
    bool has(Waves w) const { return 2 * std::abs(w[0]) < size && 2 * std::abs(w[1]) < size; }
    std::size_t row(Waves w) const { return index(w[0]) * size + index(w[1]); }
    /// Where the row of these waves starts.
    std::size_t start(Waves w) const { return row(w) * columns(); }
};

/// Calls visit(index in a, index in b, factor) for each mode that both layouts have, where `factor`
/// is the product over the axes of `gain` at the absolute wave.
template <class Visit>
void for_shared_modes(const Modes& a, const Modes& b, const std::vector<double>& gain,
                      Visit visit) {
    const Modes& small = a.size < b.size ? a : b;
    for (std::size_t row = 0; row < small.rows(); ++row) {
        const Modes::Waves w = small.waves(row);
        if (!small.has(w)) continue;
        const double outer = (a.axes == 3 ? gain[std::abs(w[0])] : 1) * gain[std::abs(w[1])];
        const std::size_t in_a = a.start(w), in_b = b.start(w);
        for (int k = 0; k < small.size / 2; ++k) visit(in_a + k, in_b + k, outer * gain[k]);
    }
}

/// The first touch of so much memory is dear, so this clears on threads. It reuses `spectra`
/// without clearing them, which suits only a reader that skips the waves of size / 2.
std::vector<Spectrum> sized_spectra(std::size_t count, const Modes& modes,
                                    std::vector<Spectrum> spectra = {});

/// The weight of a wave at this share of the highest. A sharp cut would ring across the whole box,
/// and carry errors from its edge, where a payoff is large, to its centre.
double taper(double share);

/// [wave]: the taper along one axis. With `as_spline`, a series so weighted sums not to its values
/// at the nodes, but to the coefficients of the quintic spline through them.
std::vector<double> taper_gains(const Modes& modes, bool as_spline);
/// The series so weighted, at the nodes.
std::vector<double> to_nodes(const Modes& modes, Spectrum spectrum, bool as_spline = false);

}  // namespace quadhedge::detail::joint
