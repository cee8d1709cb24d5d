#include "solvers/joint/transfer.hpp"

#include <algorithm>

#include "kernels/bspline.hpp"
#include "kernels/elementary.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail::joint {
namespace {

/// Of the B-spline that spreads an atom over the nodes.
constexpr int kSpreadOrder = 16;

const std::vector<Atom>& atoms_of(const Domain& domain, int regime) {
    return domain.model.laws()[regime]->atoms();
}

Point centred_atom(const Domain& domain, const Atom& atom) {
    return to_point(domain.assets, atom.log_return) - domain.drift;
}

/// The weight of a term's factor, as a power of each price.
Point tilt_of(int term, int power, int factor) {
    Point tilt = Point::Zero();
    if (term > 0) tilt[term - 1] += power;
    if (factor > 0) tilt[factor - 1] += 1;
    return tilt;
}

/// ln E[exp(tilt·Y + i ω·(Y − drift))], for a law with a formula and a frequency ω in the log
/// prices.
Complex log_factor(const Domain& domain, int regime, const Point& tilt, const Point& omega) {
    Complex z[kMostAxes];
    for (int a = 0; a < kMostAxes; ++a) z[a] = {tilt[a], omega[a]};
    return domain.model.laws()[regime]->cumulant(z, domain.timeline().dt) -
           Complex(0, omega.dot(domain.drift));
}

/// out[k] = exp(exponent(k)), for each k below `count`. `buffer` is scratch.
template <class Exponent>
void exponentials(int count, Exponent exponent, std::vector<double>& buffer, Complex* out) {
    constexpr double kLeastExponent = -100;  // a smaller factor is zero, which is quicker
    buffer.resize(3 * count);
    double *size = buffer.data(), *sine = size + count, *cosine = sine + count;
    for (int k = 0; k < count; ++k) {
        const Complex e = exponent(k);
        size[k] = std::max(e.real(), kLeastExponent - 1), sine[k] = e.imag();
    }
    elementary_kernels().exp(count, size, size);
    elementary_kernels().sincos(count, sine, sine, cosine);
    const double least = std::exp(kLeastExponent);
    for (int k = 0; k < count; ++k) {
        const double kept = size[k] < least ? 0 : size[k];
        out[k] = {kept * cosine[k], kept * sine[k]};
    }
}

/// The factors [frequency] of a discrete law, with vector arithmetic over the atoms.
void summed_factors(const Domain& domain, const std::vector<Atom>& law,
                    const std::vector<Point>& frequencies, ModeCell* out) {
    const int atoms = static_cast<int>(law.size()), d = domain.assets;
    std::vector<Point> centred(atoms);
    std::vector<std::array<double, kMostAxes + 1>> weights(atoms);
    for (int q = 0; q < atoms; ++q) {
        centred[q] = centred_atom(domain, law[q]);
        weights[q][0] = law[q].probability;
        for (int a = 0; a < d; ++a)
            weights[q][a + 1] = weights[q][0] * std::exp(law[q].log_return[a]);
    }
    parallel_for(frequencies.size(), 1e-8 * atoms * static_cast<double>(frequencies.size()),
                 [&](std::size_t i) {
                     std::vector<double> sine(atoms), cosine(atoms);
                     for (int q = 0; q < atoms; ++q) sine[q] = frequencies[i].dot(centred[q]);
                     elementary_kernels().sincos(atoms, sine.data(), sine.data(), cosine.data());
                     Complex sums[kMostAxes + 1];
                     for (int q = 0; q < atoms; ++q)
                         for (int f = 0; f <= kMostAxes; ++f)
                             sums[f] += weights[q][f] * Complex(cosine[q], sine[q]);
                     for (int f = 0; f <= kMostAxes; ++f) set_field(out[i], f, sums[f]);
                 });
}

/// The nodes that an atom at `position`, in nodes, is spread over along one axis.
struct Spread {
    Spread(const Modes& grid, double position) {
        const double cell = std::floor(position), t = position - cell;
        for (int j = 0; j < kSpreadOrder; ++j) {
            weight[j] = kBSpline<kSpreadOrder>.weight(j, t);
            node[j] = grid.index(static_cast<int>(cell) + j + 1 - kSpreadOrder / 2);
        }
    }

    double weight[kSpreadOrder] = {};
    std::size_t node[kSpreadOrder];
};

}  // namespace

Point frequency(const Modes& modes, double half_width, std::size_t mode) {
    const Modes::Waves w = modes.waves(mode / modes.columns());
    const double last = static_cast<double>(mode % modes.columns());
    return kPi / half_width *
           (modes.axes == 3 ? Point{1.0 * w[0], 1.0 * w[1], last} : Point{1.0 * w[1], last, 0});
}

// Each atom's wave is replaced by the spline through its values on a finer grid. That spline never
// exceeds 1, so no number of moves can amplify the error.
Spectrum atom_factors(const Domain& domain, int regime, const Point& tilt, const Axes& axes,
                      const Modes& modes) {
    const std::vector<Atom>& law = atoms_of(domain, regime);
    const Modes fine{modes.axes, static_cast<int>(fft_size(modes.size + modes.size / 5))};
    const int d = domain.assets;
    std::vector<double> mass(fine.nodes());
    for (int q = 0; q < static_cast<int>(law.size()); ++q) {
        if (q % 256 == 0) poll();
        // Mirrored, since the forward transform has exp(−i…).
        const Point atom = centred_atom(domain, law[q]);
        const Point at = (axes.whiten * atom) * (-fine.size / (2 * axes.half_width));
        const Spread outer(fine, at[0]), middle(fine, at[d - 2]), inner(fine, at[d - 1]);
        const double p = law[q].probability * std::exp(tilt.dot(atom + domain.drift));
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
        gain[k] = 1 / kBSpline<kSpreadOrder>.symbol(std::cos(2 * kPi * k / fine.size));
    for_shared_modes(fine, modes, gain, [&](std::size_t from, std::size_t to, double factor) {
        result[to] = factor * spread[from];
    });
    return result;
}

void factors_at(const Domain& domain, const std::vector<Point>& frequencies, Runs<ModeCell> out) {
    const int count = static_cast<int>(frequencies.size());
    std::vector<double> buffer;
    Spectrum factors(count);
    for (int r = 0; r < domain.regimes; ++r) {
        if (const auto& law = atoms_of(domain, r); !law.empty()) {
            summed_factors(domain, law, frequencies, out[r]);
            continue;
        }
        std::fill_n(out[r], count, ModeCell{});
        for (int f = 0; f <= domain.assets; ++f) {
            exponentials(
                count,
                [&](int k) { return log_factor(domain, r, tilt_of(0, 0, f), frequencies[k]); },
                buffer, factors.data());
            for (int k = 0; k < count; ++k) set_field(out[r][k], f, factors[k]);
        }
    }
}

Transfer::Transfer(const Domain& domain, const Mesh& mesh, int raised,
                   const std::function<void()>& meanwhile)
    : modes{domain.assets, mesh.largest()},
      terms(mesh.terms),
      power(raised),
      regimes_(domain.regimes),
      factors_(power == 1 ? domain.assets + 1 : 1),
      parts_(terms * regimes_) {
    std::vector<int> by_formula;
    for (int i = 0; i < terms * regimes_; ++i) {
        const int regime = i % regimes_;
        std::vector<Point> tilts;
        for (int f = 0; f < factors_; ++f) tilts.push_back(tilt_of(i / regimes_, power, f));
        if (domain.model.laws()[regime]->gaussian()) {
            parts_[i].gaussian.emplace(domain, regime, mesh.axes, modes, tilts);
            continue;
        }
        parts_[i].stored = LargeArray<Complex>(modes.count() * factors_);
        if (atoms_of(domain, regime).empty()) {
            by_formula.push_back(i);
            continue;
        }
        for (int f = 0; f < factors_; ++f) {
            const Spectrum all = atom_factors(domain, regime, tilts[f], mesh.axes, modes);
            for (std::size_t row = 0; row < modes.rows(); ++row)
                std::copy_n(&all[row * modes.columns()], modes.columns(), run(parts_[i], row, f));
        }
    }
    const Point next_column = mesh.axes.whiten.row(modes.axes - 1) * (kPi / mesh.axes.half_width);
    const auto fill_row = [&](std::size_t row) {
        const Point start = mesh.axes.whiten.transpose() *
                            frequency(modes, mesh.axes.half_width, row * modes.columns());
        std::vector<double> buffer;
        for (const int i : by_formula) {
            for (int f = 0; f < factors_; ++f) {
                const Point tilt = tilt_of(i / regimes_, power, f);
                const auto exponent = [&](double k) {
                    return log_factor(domain, i % regimes_, tilt, start + k * next_column);
                };
                exponentials(modes.size / 2, exponent, buffer, run(parts_[i], row, f));
            }
        }
    };
    const double work = static_cast<double>(modes.count() * by_formula.size() * factors_);
    parallel_for(by_formula.empty() ? 0 : modes.rows(), 1e-8 * work, fill_row, meanwhile);
}

void Transfer::row(int term, Modes::Waves w, std::size_t count, Runs<ModeCell> out) const {
    for (int r = 0; r < regimes_; ++r) {
        const Part& part = parts_[term * regimes_ + r];
        if (part.gaussian) {
            part.gaussian->row(w, count, out[r]);
            continue;
        }
        const Runs<const Complex> stored{run(part, modes.row(w), 0), modes.columns()};
        for (std::size_t k = 0; k < count; ++k)
            for (int f = 0; f < kBoxFields; ++f)
                set_field(out[r][k], f, f < factors_ ? stored[f][k] : 0);
    }
}

}  // namespace quadhedge::detail::joint
