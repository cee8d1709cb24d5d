#include "chains/heston_rows.hpp"

#include <array>

#include "numerics/lagrange.hpp"

namespace quadhedge::detail {
namespace {

/// A law is narrow if its deviation is below this share of the nodes' spacing at its mean.
constexpr double kNarrow = 0.5;
/// The points' spacing in their logarithm is this many times the angle acos |rho|, which bounds the
/// strip where the integrand is smooth. It stays within the other two.
constexpr double kSpacingPerAngle = 0.48, kFinestSpacing = 0.04, kWidestRowSpacing = 0.4;
/// Far out, the spacing is this times the root of the point: a share of a deviation. It is at most
/// the second multiple of the spacing in the logarithm.
constexpr double kRootSpacing = 0.9, kRootByLog = 3;
/// Below the first times the gamma's shape, and the second, all outcomes count as one point.
constexpr double kLumpByShape = 0.005, kLargestLump = 0.02;
/// No chance that matters falls there from a higher shape.
constexpr double kLumpedShapes = 4;

using Series = std::array<double, kVarianceMoments>;

/// The derivatives at y = 0 of the weight that Lagrange's rule among the nodes 0 to `width` − 1
/// gives to `node`, at the place `place` + ln(1 + y) / `spacing`.
std::vector<double> weight_derivatives(int node, int width, double place, double spacing) {
    Series moved{}, product{1};
    for (int n = 1; n < kVarianceMoments; ++n) moved[n] = (n % 2 ? 1 : -1) / (n * spacing);
    for (int other = 0; other < width; ++other) {
        if (other == node) continue;
        moved[0] = place - other;
        for (int n = kVarianceMoments; n-- > 0;) {
            double sum = 0;
            for (int k = 0; k <= n; ++k) sum += product[k] * moved[n - k];
            product[n] = sum / (node - other);
        }
    }
    double factorial = 1;
    for (int n = 1; n < kVarianceMoments; ++n) product[n] *= factorial *= n;
    return {product.begin(), product.end()};
}

/// A gamma or a Poisson variate of this mean passes this, but for a chance of `least`.
double upper_end(double mean, double least) {
    return mean + std::sqrt(-2 * mean * std::log(least)) - std::log(least);
}

void set(Entry& entry, bool next, int lane, Complex value) {
    Lanes& lanes = next ? entry.d : entry.t;
    lanes.re[lane] = value.real(), lanes.im[lane] = value.imag();
}

}  // namespace

ShiftedNodes::ShiftedNodes(double top, double offset, double spacing)
    : offset_(offset), grid_(offset, top + offset, spacing) {}

void ShiftedNodes::locate(std::size_t count, const double* v, int* first, double* weights) const {
    for (std::size_t i = 0; i < count; ++i) weights[i] = v[i] + offset_;
    grid_.place(count, weights, weights);
    for (std::size_t i = count; i-- > 0;) {  // backwards, since the places lie in `weights`
        const double x = weights[i];
        first[i] = std::clamp(static_cast<int>(x) + 1 - kStencil / 2, 0, size() - kStencil);
        lagrange<kStencil>(x - first[i], weights + i * kStencil);
    }
}

/// The gammas of each count on one set of points, by the trapezoidal rule. The points are geometric
/// near zero, where the law piles up, and further out evenly spaced in their root.
struct HestonRows::Mixture {
    Mixture(const SquareRoot& process, double scale, int counts, double least, double density,
            const ShiftedNodes& nodes) {
        const double shape = process.shape();
        const double spacing = std::clamp(kSpacingPerAngle * std::acos(std::abs(process.rho)),
                                          kFinestSpacing, kWidestRowSpacing) /
                               density;
        const double stretch = std::min(kRootSpacing / density / spacing, kRootByLog);
        const double lowest = std::min(kLumpByShape * shape, kLargestLump) / density;
        std::vector<double> places{lowest * std::expm1(spacing * shape) /
                                   std::expm1(spacing * (shape + 1))};
        std::vector<double> widths{0};
        if (!std::isfinite(places[0])) places[0] = 0;
        for (double s = std::log(std::sqrt(lowest) / stretch);
             places.back() < upper_end(shape + counts, least); s += spacing / 2) {
            const double root = stretch * std::log1p(std::exp(s));
            places.push_back(square(root));
            widths.push_back(spacing * root * stretch / (1 + std::exp(-s)));
        }
        const int size = static_cast<int>(places.size());
        chances = Matrix::Zero(size, counts);
        std::vector<double> log_gammas;
        for (int n = 0; n < counts; ++n) log_gammas.push_back(log_gamma(shape + n));
        for (int q = 1; q < size; ++q) {
            // Outwards from the likeliest count, so that nothing starts by underflowing.
            const double t = places[q];
            const int peak = static_cast<int>(std::clamp(t - shape + 1, 0.0, counts - 1.0));
            chances(q, peak) =
                widths[q] * std::exp((shape + peak - 1) * std::log(t) - t - log_gammas[peak]);
            for (int n = peak; n + 1 < counts && chances(q, n) > square(least); ++n)
                chances(q, n + 1) = chances(q, n) * t / (shape + n);
            for (int n = peak; n > 0 && chances(q, n) > square(least); --n)
                chances(q, n - 1) = chances(q, n) * (shape + n - 1) / t;
        }
        for (int n = 0; n < counts && shape + n < kLumpedShapes; ++n)
            chances(0, n) = std::max(1 - chances.col(n).sum(), 0.0);
        for (const double t : places) points.push_back(scale * t);
        first.resize(size), stencils.resize(size, kStencil);
        nodes.locate(size, points.data(), first.data(), stencils.data());
    }

    std::vector<double> points;
    Matrix chances;  // [point][count]
    std::vector<int> first;
    Matrix stencils;  // [point][node from the first on]
};

HestonRows::HestonRows(const HestonModel& model, double dt, const ShiftedNodes& nodes, double least,
                       double density)
    : model_(model), dt_(dt), plain_(model.tilted(0, dt)) {
    const double scale = plain_.scale.real(), kept = plain_.kept.real();
    const auto start = [&](int node) {
        const double v = nodes.variance(node), mean = plain_.inflow.real() + kept * v;
        return VarianceRow{v, mean, mean + nodes.offset(),         0, 0,
                           0, 0,    static_cast<int>(runs_.size())};
    };
    int wide = 0;
    for (int i = 0; i < nodes.size(); ++i) {
        const VarianceRow row = start(i);
        if (scale * (row.mean + kept * row.variance) > square(kNarrow * nodes.spacing() * row.unit))
            wide = i + 1;
    }
    if (wide > 0) {
        counts_ = static_cast<int>(upper_end(kept * nodes.variance(wide - 1) / scale, least)) + 1;
        const Mixture mixture(model.variance(), scale, counts_, least, density, nodes);
        points_ = mixture.points;
        for (int i = 0; i < wide; ++i) {
            add_wide(start(i), mixture, least);
            const int centre = static_cast<int>(std::round(nodes.place(rows_[i].mean)));
            rows_[i].centre = std::clamp(centre - first_columns_[i], 0, rows_[i].columns - 1);
        }
    }
    for (int i = wide; i < nodes.size(); ++i) add_narrow(start(i), nodes);
}

void HestonRows::add_run(int begin, const std::vector<double>& weights, double least) {
    int from = 0, to = static_cast<int>(weights.size());
    while (from < to && !(std::abs(weights[from]) > least)) ++from;
    while (from < to && !(std::abs(weights[to - 1]) > least)) --to;
    runs_.push_back({begin + from, begin + to, static_cast<int>(weights_.size())});
    weights_.insert(weights_.end(), weights.begin() + from, weights.begin() + to);
}

void HestonRows::add_narrow(VarianceRow row, const ShiftedNodes& nodes) {
    const double place = nodes.place(row.mean);
    const int below = std::min(static_cast<int>(place), nodes.size() - 2);
    // Under the top the stencil narrows, since derivatives from one side would be unstable.
    row.columns = std::min(kStencil, 2 * (nodes.size() - 1 - below));
    const int first = std::max(below + 1 - row.columns / 2, 0);
    row.centre = below - first;
    for (int j = 0; j < row.columns; ++j)
        add_run(0, weight_derivatives(j, row.columns, place - first, nodes.spacing()));
    rows_.push_back(row), first_columns_.push_back(first);
}

void HestonRows::add_wide(VarianceRow row, const Mixture& mixture, double least) {
    const double mean = plain_.kept.real() * row.variance / plain_.scale.real();
    const int counts = std::min(static_cast<int>(upper_end(mean, least)) + 1, counts_);
    Column poisson(counts);
    for (int n = 0; n < counts; ++n)
        poisson[n] = std::exp((n > 0 ? n * std::log(mean) : 0) - mean - log_gamma(n + 1));
    const Column masses = mixture.chances.leftCols(counts).lazyProduct(poisson);
    row.end_point = static_cast<int>(masses.size());
    while (masses[row.first_point] < least) ++row.first_point;
    while (masses[row.end_point - 1] < least) --row.end_point;

    std::vector<double> weights(counts);
    for (int q = row.first_point; q < row.end_point; ++q) {
        for (int n = 0; n < counts; ++n) weights[n] = poisson[n] * mixture.chances(q, n);
        add_run(0, weights, least / 10);
    }
    const int first = mixture.first[row.first_point];
    row.columns = mixture.first[row.end_point - 1] + kStencil - first;
    for (int column = first; column < first + row.columns; ++column) {
        weights.clear();
        for (int q = row.first_point; q < row.end_point; ++q) {
            const int s = column - mixture.first[q];
            weights.push_back(s >= 0 && s < kStencil ? mixture.stencils(q, s) : 0);
        }
        add_run(row.first_point, weights);
    }
    rows_.push_back(row), first_columns_.push_back(first);
}

double HestonRows::seconds(int alive) const {
    constexpr double kSecondsPerBlock = 5e-6, kSecondsPerWeight = 1.5e-9;
    const bool all = alive == static_cast<int>(rows_.size());
    return kSecondsPerBlock +
           kSecondsPerWeight * (all ? runs_.back().at : runs_[rows_[alive].runs].at);
}

void HestonRows::transform(const Lanes& z, int alive, Entry* out) const {
    const double scale = plain_.scale.real(), rate = plain_.kept.real() / scale;
    TiltedLanes law;
    for (int lane = 0; lane < kLanes; ++lane) {
        for (const bool next : {false, true}) {
            const Tilted at = model_.tilted({z.re[lane] + next, z.im[lane]}, dt_);
            set(law.a, next, lane, at.a), set(law.b, next, lane, at.b);
            set(law.scale, next, lane, at.scale), set(law.inflow, next, lane, at.inflow);
            set(law.kept, next, lane, at.kept);
            if (counts_ == 0) continue;
            const Complex inverse = std::conj(at.scale) / std::norm(at.scale),
                          ratio = scale * inverse;
            const Complex log_ratio(std::log(std::norm(ratio)) / 2, std::arg(ratio));
            set(law.offset, next, lane, at.a + model_.variance().shape() * log_ratio);
            set(law.by_start, next, lane, at.b - at.kept * inverse + rate);
            set(law.by_end, next, lane, 1 / scale - inverse);
            set(law.by_count, next, lane, at.kept * inverse * ratio / rate);
        }
    }
    const int points = static_cast<int>(points_.size());
    thread_local std::vector<Entry> scratch;
    scratch.resize(std::max<std::size_t>(scratch.size(), counts_ + 2 * points));
    square_root_kernels().transform(
        law, {rows_.data(), runs_.data(), weights_.data(), points_.data(), points, counts_}, alive,
        scratch.data(), out);
}

}  // namespace quadhedge::detail
