#include "market/spline_law.hpp"

#include <algorithm>

#include "kernels/elementary.hpp"
#include "numerics/special.hpp"

namespace quadhedge::detail {
namespace {

/// In deviations at the money: the spacing of the atoms, and the range of an edge.
constexpr double kSpacing = 0.16;
constexpr double kLeastEdge = 3;
constexpr double kMostEdge = 100;
/// An edge over the last bid. Far options are dear, which puts weight well beyond their strikes.
constexpr double kBeyondBids = 2;
constexpr int kMostAtoms = 3000;
/// The width of the lognormals over their spacing. Their sum then ripples by under 1e-12.
constexpr double kOverlap = 1.25;
/// The knots are evenly spaced in asinh(deviations / kCore).
constexpr double kCore = 1.5;
constexpr double kKnotSpacing = 0.2;
/// The weight of the spline's squared curvature, against a miss of half a spread.
constexpr double kRoughness = 0.004;
/// Of the Student density that the spline corrects.
constexpr double kFreedom = 3;
/// Past an edge the density dies away like a Gaussian, and ends after so many of that one's
/// lengths.
constexpr double kFadeLengths = 5.5;

double spacing_of(const Extent& extent) {
    return std::max(kSpacing * extent.deviation, (extent.highest - extent.lowest) / kMostAtoms);
}

Atoms atoms_of(const Extent& extent) {
    const double span = extent.highest - extent.lowest;
    const int gaps = static_cast<int>(std::ceil(span / spacing_of(extent)));
    return {extent.lowest, span / gaps, gaps + 1};
}

/// Visits the puts upwards if `way` is 1, or the calls downwards if it is -1. Before each, it
/// gathers the further atoms at which that option pays.
template <class Gather, class Visit>
void sweep(const Atoms& atoms, const std::vector<double>& strikes, int way, Gather gather,
           Visit visit) {
    const int count = static_cast<int>(strikes.size());
    int a = way > 0 ? 0 : atoms.size() - 1;
    for (int i = way > 0 ? 0 : count - 1; 0 <= i && i < count; i += way) {
        if ((strikes[i] < 1) != (way > 0)) return;
        for (; 0 <= a && a < atoms.size() && way * (strikes[i] - atoms.at[a]) > 0; a += way)
            gather(a);
        visit(i);
    }
}

}  // namespace

Extent extent_of(double deviation, double low, double high, const Extent* earlier) {
    const auto edge = [&](double quoted, double before) {
        return std::max(
            std::clamp(kBeyondBids * quoted, kLeastEdge * deviation, kMostEdge * deviation),
            before);
    };
    const auto end = [&](double from, double before) {
        return std::max(from + kFadeLengths * std::max(1.5 * deviation, from / 4), before);
    };
    const Extent old = earlier ? *earlier : Extent{};
    const double down = edge(-low, -old.low_edge), up = edge(high, old.high_edge);
    return {deviation, -down, up, -end(down, -old.lowest), end(up, old.highest)};
}

Payouts::Payouts(const Atoms& atoms, std::vector<double> rising_strikes, double width)
    : strikes(std::move(rising_strikes)), starts{0} {
    const double reach = width * (5 + width / 2);
    for (const double strike : strikes) {
        const double x = std::log(strike);
        nearest.push_back(atoms.below(x - reach));
        for (int a = nearest.back(), end = atoms.below(x + reach); a < end; ++a)
            time_values.push_back(
                time_value(atoms.at[a], strike, atoms.first + a * atoms.spacing - x, width).price);
        starts.push_back(static_cast<int>(time_values.size()));
    }
}

SplineLaw::SplineLaw(const Extent& extent) : atoms_(atoms_of(extent)) {
    const auto knot = [&](double x) {
        return std::asinh(x / extent.deviation / kCore) / kKnotSpacing;
    };
    first_knot_ = std::floor(knot(extent.lowest));
    for (int a = 0; a < atoms_.size(); ++a) {
        const double x = atoms_.first + a * atoms_.spacing, z = x / extent.deviation;
        const double fade = x < 0 ? (x - extent.low_edge) / (extent.lowest - extent.low_edge)
                                  : (x - extent.high_edge) / (extent.highest - extent.high_edge);
        // Student's density, in the form whose smile is symmetric.
        log_base_.push_back(-(kFreedom + 1) / 2 * std::log1p(z * z / (kFreedom / 2)) - x / 2 -
                            square(kFadeLengths * std::max(fade, 0.0)));
        place_.push_back(knot(x) - first_knot_);
        const double t = place_[a] - std::floor(place_[a]), s = 1 - t;
        basis_.push_back({s * s * s / 6, (4 - 3 * t * t * (1 + s)) / 6,
                          (4 - 3 * s * s * (1 + t)) / 6, t * t * t / 6});
    }
    size_ = static_cast<int>(place_.back()) + 4;
}

double SplineLaw::least_width() const { return kOverlap * atoms_.spacing; }

std::vector<double> SplineLaw::weights(Column& spline) const {
    const int n = atoms_.size();
    std::vector<double> logs = log_base_, found(n);
    for (int a = 0; a < n; ++a)
        for (int k = 0, first = static_cast<int>(place_[a]); k < 4; ++k)
            logs[a] += basis_[a][k] * spline[first + k];
    // Newton's method, on the logarithm of what lies over 1 against what lies under it.
    double tilt = 0;
    for (int round = 0; round < 40; ++round) {
        for (int a = 0; a < n; ++a) found[a] = logs[a] + tilt * (place_[a] + first_knot_);
        elementary_kernels().exp(n, found.data(), found.data());
        double mass = 0, side[2] = {}, slope[2] = {};
        for (int a = 0; a < n; ++a) {
            const double part = found[a] * std::abs(atoms_.at[a] - 1);
            mass += found[a];
            side[atoms_.at[a] > 1] += part;
            slope[atoms_.at[a] > 1] += part * (place_[a] + first_knot_);
        }
        const double miss = std::log(side[1] / side[0]);
        if (!std::isfinite(miss)) break;
        if (std::abs(miss) < 1e-12) {
            for (double& weight : found) weight /= mass;
            for (int k = 0; k < size_; ++k)
                spline[k] += tilt * (k - 1 + first_knot_) - std::log(mass);
            return found;
        }
        tilt -= miss / (slope[1] / side[1] - slope[0] / side[0]);
    }
    return {};
}

Matrix SplineLaw::moment_slopes(const std::vector<double>& weights) const {
    Matrix slopes = Matrix::Zero(2, size_);
    for (int a = 0; a < atoms_.size(); ++a)
        for (int k = 0, first = static_cast<int>(place_[a]); k < 4; ++k) {
            slopes(0, first + k) += weights[a] * basis_[a][k];
            slopes(1, first + k) += weights[a] * basis_[a][k] * (atoms_.at[a] - 1);
        }
    slopes.row(1).normalize();
    return slopes;
}

Column SplineLaw::prices(const Payouts& options, const std::vector<double>& weights) const {
    Column found(options.strikes.size());
    for (const int way : {1, -1}) {
        double mass = 0, mean = 0;
        const auto gather = [&](int a) {
            mass += weights[a];
            mean += weights[a] * atoms_.at[a];
        };
        sweep(atoms_, options.strikes, way, gather, [&](int i) {
            double sum = way * (options.strikes[i] * mass - mean);
            for (int j = options.starts[i], a = options.nearest[i]; j < options.starts[i + 1];)
                sum += weights[a++] * options.time_values[j++];
            found[i] = sum;
        });
    }
    return found;
}

Matrix SplineLaw::price_slopes(const Payouts& options, const std::vector<double>& weights) const {
    Matrix slopes(options.strikes.size(), size_);
    const auto add = [&](double* row, int a, double amount) {
        const std::array<double, 4> basis = basis_[a];
        amount *= weights[a];
        row += static_cast<int>(place_[a]);
        for (int k = 0; k < 4; ++k) row[k] += amount * basis[k];
    };
    for (const int way : {1, -1}) {
        Column mass = Column::Zero(size_), mean = mass;
        const auto gather = [&](int a) {
            add(mass.data(), a, way);
            add(mean.data(), a, way * atoms_.at[a]);
        };
        sweep(atoms_, options.strikes, way, gather, [&](int i) {
            slopes.row(i) = options.strikes[i] * mass - mean;
            for (int j = options.starts[i], a = options.nearest[i]; j < options.starts[i + 1];)
                add(&slopes(i, 0), a++, options.time_values[j++]);
        });
    }
    return slopes;
}

Matrix SplineLaw::roughness() const {
    Matrix penalty = Matrix::Zero(size_, size_);
    const double weight = kRoughness / std::pow(kKnotSpacing, 3), second[] = {1, -2, 1};
    for (int k = 0; k + 2 < size_; ++k)
        for (int i = 0; i < 3; ++i)
            for (int j = 0; j < 3; ++j) penalty(k + i, k + j) += weight * second[i] * second[j];
    return penalty;
}

}  // namespace quadhedge::detail
