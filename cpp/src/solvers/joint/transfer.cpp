#include "solvers/joint/transfer.hpp"

#include "kernels/elementary.hpp"
#include "models/empirical.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail::joint {
namespace {

/// Of the B-spline that spreads an atom over the nodes.
constexpr int kSpreadOrder = 16;

const EmpiricalLaw* discrete(const Frame& frame, int regime) {
    return dynamic_cast<const EmpiricalLaw*>(frame.weights.model().laws()[regime].get());
}

Point centred_atom(const Frame& frame, const EmpiricalLaw& law, int atom) {
    Point y{};
    for (int a = 0; a < frame.assets; ++a) y[a] = law.atoms()(atom, a) - frame.drift[a];
    return y;
}

void law_factors(const Frame& frame, int regime, const Point& omega, Complex* out) {
    const Law& law = *frame.weights.model().laws()[regime];
    const Complex shift(0, dot(omega, frame.drift));
    for (int asset = -1; asset < frame.assets; ++asset) {
        Complex z[kMostAxes];
        for (int a = 0; a < frame.assets; ++a) z[a] = {a == asset ? 1.0 : 0.0, omega[a]};
        const Complex exponent = law.cumulant(z, frame.market().dt) - shift;
        out[asset + 1] = exponent.real() < -100 ? 0 : std::exp(exponent);
    }
}

/// As law_factors at many frequencies, with vector arithmetic over the atoms.
void summed_factors(const Frame& frame, const EmpiricalLaw& law,
                    const std::vector<Point>& frequencies, Complex* out) {
    const int atoms = law.atoms().rows, d = frame.assets;
    std::vector<double> growth(law.atoms().data.size()), sine(atoms), cosine(atoms);
    elementary_kernels().exp(growth.size(), law.atoms().data.data(), growth.data());
    for (const Point& omega : frequencies) {
        poll();
        for (int q = 0; q < atoms; ++q) sine[q] = dot(omega, centred_atom(frame, law, q));
        elementary_kernels().sincos(atoms, sine.data(), sine.data(), cosine.data());
        for (int asset = -1; asset < d; ++asset) {
            Complex sum = 0;
            for (int q = 0; q < atoms; ++q)
                sum += law.probabilities()[q] * (asset < 0 ? 1 : growth[q * d + asset]) *
                       Complex(cosine[q], sine[q]);
            out[asset + 1] = sum;
        }
        out += factors_per_mode(frame);
    }
}

/// The nodes that an atom at `position`, in nodes, is spread over along one axis.
struct Spread {
    Spread(const Modes& grid, double position) {
        const double cell = std::floor(position), t = position - cell;
        weight[0] = 1;
        for (int order = 1; order < kSpreadOrder; ++order)  // de Boor's recurrence
            for (int j = order; j >= 0; --j)
                weight[j] =
                    ((j > 0 ? (t + order - j) * weight[j - 1] : 0) + (j + 1 - t) * weight[j]) /
                    order;
        for (int j = 0; j < kSpreadOrder; ++j)
            node[j] = grid.index(static_cast<int>(cell) + j + 1 - kSpreadOrder / 2);
    }

    double weight[kSpreadOrder] = {};
    std::size_t node[kSpreadOrder];
};

}  // namespace

Point frequency(const Modes& modes, double half_width, std::size_t mode) {
    const Modes::Waves w = modes.waves(mode / modes.columns());
    const double last = static_cast<double>(mode % modes.columns());
    return scaled(
        modes.axes == 3 ? Point{1.0 * w[0], 1.0 * w[1], last} : Point{1.0 * w[1], last, 0},
        kPi / half_width);
}

// Each atom's wave is replaced by the spline through its values on a finer grid. That spline never
// exceeds 1, so no number of moves can amplify the error.
Spectrum atom_factors(const Frame& frame, int regime, int asset, const Axes& axes,
                      const Modes& modes) {
    const EmpiricalLaw& law = *discrete(frame, regime);
    const Modes fine{modes.axes, static_cast<int>(fft_size(modes.size + modes.size / 5))};
    const int d = frame.assets;
    std::vector<double> mass(fine.nodes());
    for (int q = 0; q < law.atoms().rows; ++q) {
        if (q % 256 == 0) poll();
        // Mirrored, since the forward transform has exp(−i…).
        const Point at = scaled(times(axes.whiten, centred_atom(frame, law, q)),
                                -fine.size / (2 * axes.half_width));
        const Spread outer(fine, at[0]), middle(fine, at[d - 2]), inner(fine, at[d - 1]);
        const double p = law.probabilities()[q] * (asset < 0 ? 1 : std::exp(law.atoms()(q, asset)));
        for (int i = 0; i < (d == 3 ? kSpreadOrder : 1); ++i) {
            for (int j = 0; j < kSpreadOrder; ++j) {
                const double weight = p * (d == 3 ? outer.weight[i] : 1) * middle.weight[j];
                const std::size_t row = (d == 3 ? outer.node[i] * fine.size : 0) + middle.node[j];
                for (int k = 0; k < kSpreadOrder; ++k)
                    mass[row * fine.size + inner.node[k]] += weight * inner.weight[k];
            }
        }
    }
    Spectrum spread(fine.count()), result(modes.count());
    forward_fft(fine.shape(), 1, mass.data(), spread.data());
    std::vector<double> gain(modes.size / 2);
    for (int k = 0; k < modes.size / 2; ++k)
        gain[k] = 1 / spline_symbol(kSpreadOrder, 2 * kPi * k / fine.size);
    for_shared_modes(fine, modes, gain, [&](std::size_t from, std::size_t to, double factor) {
        result[to] = factor * spread[from];
    });
    return result;
}

Spectrum factors_at(const Frame& frame, const std::vector<Point>& frequencies) {
    const std::size_t stride = factors_per_mode(frame);
    Spectrum factors(frequencies.size() * stride);
    for (int r = 0; r < frame.regimes; ++r) {
        Complex* out = factors.data() + r * (frame.assets + 1);
        if (const EmpiricalLaw* law = discrete(frame, r)) {
            summed_factors(frame, *law, frequencies, out);
            continue;
        }
        for (std::size_t i = 0; i < frequencies.size(); ++i)
            law_factors(frame, r, frequencies[i], out + i * stride);
    }
    return factors;
}

Transfer::Transfer(const Frame& frame, const Axes& axes, int size)
    : modes{frame.assets, size}, factors(modes.count() * factors_per_mode(frame)) {
    const std::size_t stride = factors_per_mode(frame);
    const double seconds = 3e-7 * static_cast<double>(modes.count());
    for (int r = 0; r < frame.regimes; ++r) {
        Complex* out = factors.data() + r * (frame.assets + 1);
        if (discrete(frame, r)) {
            for (int asset = -1; asset < frame.assets; ++asset) {
                const Spectrum part = atom_factors(frame, r, asset, axes, modes);
                for (std::size_t i = 0; i < part.size(); ++i) out[i * stride + asset + 1] = part[i];
            }
            continue;
        }
        parallel_for(modes.rows(), seconds, [&](std::size_t row) {
            for (std::size_t i = row * modes.columns(); i < (row + 1) * modes.columns(); ++i) {
                const Point omega = frequency(modes, axes.half_width, i);
                law_factors(frame, r, transposed_times(axes.whiten, omega), out + i * stride);
            }
        });
    }
}

}  // namespace quadhedge::detail::joint
