#include "solvers/joint/mesh.hpp"

#include <algorithm>

#include "kernels/box_spline.hpp"
#include "numerics/threads.hpp"
#include "solvers/joint/step.hpp"

namespace quadhedge::detail::joint {
namespace {

/// The frequencies in y at which the decay of waves is measured form a geometric series.
constexpr int kBins = 90;
constexpr double kLowestFrequency = 0.5, kLogRatio = 0.1;
double bin_frequency(int bin) { return kLowestFrequency * std::exp(kLogRatio * bin); }

/// The modes along an axis of the coarsest grid, and the nodes along an axis of its table.
constexpr int kLeastSize = 24, kLeastTableSide = 19;
/// Where the logarithm of a payoff's growth over the box is above this, rounding at the edge would
/// swamp the centre, and the payoff is split into bounded terms, at several times the cost.
constexpr double kMostLogGrowth = 16, kMostRoughLogGrowth = 10;
/// Below this share of the highest frequency a wave is kept, up to the spline's aliasing.
constexpr double kKeptShare = 0.75;
/// Each level widens the box by this share, so that two levels differ in what they leave outside.
/// The mean square error needs more, since a heavy tail counts for more in it.
constexpr double kWidening = 0.03, kRiskWidening = 0.08, kFirstRiskWidth = 0.95;
/// A discrete law's transform is searched for peaks above this square, on a grid of so many modes
/// for two and for three assets. Between two modes a peak may be higher by the last factor.
constexpr int kPeakModes[] = {640, 80};
constexpr double kLeastSquaredPeak = 0.25, kPeakAllowance = 1.007;
/// The change to thinned rows is centred so far beyond the last date's queries, or beyond the least
/// radius. Over fewer cells it would leave waves that are long enough to reach the queries.
constexpr double kThinningDistance = 1.1, kLeastDenseRadius = 4.4, kThinningCells = 12;
constexpr double kNodeBytes = sizeof(double) * kBoxFields;

/// The grids of level 0, for two and for three assets.
struct Limits {
    double tolerance;       // that the spacings suit
    double slack;           // the multiple of it that the mesher, which errs high, may predict
    double sample_spacing;  // in y
    double step_samples;    // to one step's deviation
    double most_samples;    // along an axis
    double most_size;       // likewise
    double most_nodes;      // over all dates and regimes
    double ratio;           // of each level to the one before, along an axis
};
constexpr Limits kLimits[] = {{1e-5, 4, 1 / 28.0, 8, 1400, 512, 3e6, 1.55},
                              {1e-4, 14, 1 / 5.2, 1.5, 180, 84, 5e6, 1.4}};

/// Slopes that no simple fraction is near. A kink along a row of samples would be missed by the
/// same amount all along it, and the prices' own axes are the likeliest kinks.
double awkward_angle(int index) {
    constexpr double kSlopes[] = {0.618034, 0.414214, 0.732051, 0.381966, 0.302776};
    return std::atan(kSlopes[index % 5]);
}

int rounded_size(double size) {
    return static_cast<int>(fft_size(static_cast<std::size_t>(std::ceil(size))));
}

}  // namespace

int Mesh::table_reach(const Domain& domain, int date) const {
    // Three nodes for the spline, and half of one for slopes at the rim.
    return static_cast<int>(domain.covered[date] * sizes[date] / (2 * axes.half_width) + 3.5);
}

double Mesh::table_bytes(const Domain& domain) const {
    double nodes = 0;
    for (int date = 0; date < domain.timeline().steps; ++date)
        if (sizes[date] > 0) nodes += std::pow(2.0 * table_reach(domain, date) + 1, domain.assets);
    return nodes * terms * domain.regimes * kNodeBytes;
}

double Mesh::working_bytes(const Domain& domain) const {
    // A spectrum takes as much as its grid. Each term and regime has factors, fields and two
    // running spectra, and the transforms need a few more.
    const double grid = sizeof(double) * std::pow(largest(), domain.assets);
    const double spectra =
        terms * domain.regimes * (2 * domain.assets + 5.0) + 2 * (domain.assets + 1);
    return grid * (spectra + 2.0 * samples / largest());
}

double Mesh::thread_bytes(const Domain& domain) const {
    // A sample has its prices, the payoff, its remainder, the square of that and a coefficient.
    const double slab = std::max<double>(kBatchSamples, std::pow(samples, domain.assets - 1));
    return sizeof(double) *
           std::max(slab * (domain.assets + 4), 2 * std::pow(largest(), domain.assets));
}

Mesher::Mesher(const Domain& domain)
    : domain_(domain), survival_(Matrix::Zero(domain.timeline().steps, kBins)) {
    follow_rays();
    if (domain.model.regularity() == Regularity::atomic) add_peaks();
}

void Mesher::follow_rays() {
    const int n = domain_.regimes, d = domain_.assets;
    std::vector<Point> frequencies;
    for (const Point& line : directions(d))
        for (int bin = 0; bin < kBins; ++bin)
            frequencies.push_back(domain_.axes.whiten.transpose() * (line * bin_frequency(bin)));
    const std::size_t count = frequencies.size();
    std::vector<ModeCell> factors(n * count), fields(n * count);
    factors_at(domain_, frequencies, {factors.data(), count});
    Spectrum values(n * count, 1.0);
    for (int date = domain_.timeline().steps - 1; date >= 0; --date) {
        poll();
        Step step(domain_, date, 1, count);
        std::copy(factors.begin(), factors.end(), step.factors().first);
        step.back(count, {values.data(), count}, {fields.data(), count}, {values.data(), count});
        for (std::size_t i = 0; i < count; ++i) {
            if (values[i] == 0.0 && n == 1) continue;
            double& survival = survival_(date, static_cast<int>(i % kBins));
            for (int r = 0; r < n; ++r) {
                Eigen::Vector3cd money = Eigen::Vector3cd::Zero();
                for (int a = 0; a < d; ++a) money[a] = field_of(fields[r * count + i], a + 1);
                const double slope = (domain_.axes.colour.transpose() * money).squaredNorm();
                const double level =
                    square(kPositionSlack * domain_.volatility) * std::norm(values[r * count + i]);
                survival = std::max(survival, std::sqrt(std::max(slope, level)));
            }
        }
    }
}

// The transform of a discrete law returns towards 1 in narrow peaks, which follow_rays() can miss.
void Mesher::add_peaks() {
    const Modes modes{domain_.assets, kPeakModes[domain_.assets - 2]};
    const Timeline& timeline = domain_.timeline();
    // A smaller box spaces the modes more widely, which one move's broad peaks allow.
    Axes axes = domain_.axes;
    axes.half_width = std::min(axes.half_width, 24 / std::sqrt(timeline.total_moves()));
    std::vector<double> peak(kBins, 0.0);
    for (int r = 0; r < domain_.regimes; ++r) {
        if (domain_.model.laws()[r]->regularity() != Regularity::atomic) continue;
        const Spectrum factors = atom_factors(domain_, r, {}, axes, modes);
        for (std::size_t i = 1; i < factors.size(); ++i) {
            if (std::norm(factors[i]) < kLeastSquaredPeak) continue;
            const double u = frequency(modes, axes.half_width, i).norm();
            const int bin = static_cast<int>(std::log(u / kLowestFrequency) / kLogRatio + 1);
            double& highest = peak[std::clamp(bin, 0, kBins - 1)];
            highest = std::max(highest, std::min(1.0, kPeakAllowance * std::abs(factors[i])));
        }
    }
    for (int date = 0; date < timeline.steps; ++date) {
        const int moves = (timeline.steps - date) * timeline.moves;
        const double spread = std::sqrt(1.0 * moves / timeline.total_moves());
        const double height = std::max(kPositionSlack * domain_.volatility, 1 / spread);
        for (int bin = 0; bin < kBins; ++bin) {
            // Below this frequency lies the peak at zero, which the rays have seen.
            if (bin_frequency(bin) < 2 * std::sqrt(timeline.total_moves())) continue;
            const double share_of_bin = std::min(1.0, 25 / (bin_frequency(bin) * spread));
            survival_(date, bin) =
                std::max(survival_(date, bin), height * share_of_bin * std::pow(peak[bin], moves));
        }
    }
}

double Mesher::error(int date, double highest, double growth) const {
    double sum = 0, u = kLowestFrequency;
    for (int bin = 0; bin < kBins; ++bin, u *= std::exp(kLogRatio)) {
        const double share = std::min(u / highest, 1.0), alias = square(share / (2 - share));
        // A wave that is cut off rings from the box's edge, where the payoff is `growth` times as
        // large.
        const double lost = share < kKeptShare ? 4 * alias * alias * alias : growth;
        sum += survival_(date, bin) * lost / u;
    }
    return sum * kLogRatio / kPi;
}

Mesh Mesher::mesh(int level, int power, double half_width, const std::vector<bool>& dates) const {
    const int d = domain_.assets, steps = domain_.timeline().steps;
    const Limits& limits = kLimits[d - 2];
    const double finer = std::pow(limits.ratio, level);
    Mesh mesh;
    mesh.axes = domain_.axes.turned(0, 1, awkward_angle(level));
    if (d == 3)
        mesh.axes =
            mesh.axes.turned(1, 2, awkward_angle(level + 1)).turned(0, 2, awkward_angle(level + 2));
    mesh.axes.half_width = half_width;
    const double width = 2 * half_width, spread = domain_.volatility * half_width;
    const double usual = power == 1 ? domain_.axes.half_width : domain_.risk_half_width;
    if (power * domain_.volatility * usual >
        (domain_.smooth() ? kMostLogGrowth : kMostRoughLogGrowth))
        mesh.terms = d + 1;

    const double narrower =
        power == 1 ? std::min(1.0, half_width / (usual * (1 + kWidening * level))) : 1;
    const double most = limits.most_size * finer * narrower;
    const double target =
        (domain_.smooth() ? limits.slack : 2) * domain_.tolerance / std::pow(finer, 4);
    const double growth = domain_.smooth() && mesh.terms == 1 ? std::exp(spread) : 1;
    std::vector<double> wanted(steps);
    double size = kLeastSize;
    for (int date = 0; date < steps; ++date) {
        if (!dates[date]) continue;
        const double allowed = target * (date > 0 && !domain_.smooth() ? kRoughSlack : 1);
        while (size < 1e5 && !(error(date, kPi * size / width, growth) <= allowed)) size *= 1.04;
        // Squares have higher frequencies, and so have the weights that they are divided by.
        wanted[date] =
            power == 1 ? size : std::max(1.2 * size, mesh.terms > 1 ? 5 * spread * finer : 0);
        if (date == 0) size = kLeastSize;
    }
    // The dates near maturity, and rough laws, would ask for any size, so the sizes are capped
    // until their nodes fit.
    const double least = 2.0 * kLeastSize * finer;
    const auto nodes = [&](double cap) {
        double sum = 0;
        for (const double one : wanted) sum += std::pow(std::min(one, cap), d);
        return sum * domain_.regimes;
    };
    double cap = most;
    while (cap > least && nodes(cap) > limits.most_nodes * std::pow(finer, d)) cap /= 1.05;
    mesh.sizes.assign(steps, 0);
    for (int date = 0; date < steps; ++date) {
        if (dates[date])
            mesh.sizes[date] = rounded_size(std::min(wanted[date], date == 0 ? most : cap));
        mesh.kept.push_back(std::max(mesh.sizes[date], date > 0 ? mesh.kept.back() : 0));
    }

    const double per_unit =
        std::max(1 / limits.sample_spacing, limits.step_samples * std::sqrt(steps)) *
        std::pow(limits.tolerance / domain_.tolerance, 0.4);
    const double samples = std::min(per_unit * width, limits.most_samples * narrower) * finer;
    mesh.samples = rounded_size(std::max(samples, 1.25 * mesh.largest()));
    if (d == 3 && power == 1 && domain_.smooth()) {
        const double middle =
            std::max(domain_.covered.back(), kLeastDenseRadius) + kThinningDistance;
        const double half = kThinningCells / 2 * width / mesh.samples;
        mesh.thinned_from = middle - half, mesh.thinned_by = middle + half;
        mesh.probes = level == 0;
    }
    return mesh;
}

Mesh Mesher::for_tables(int level, const std::vector<bool>& dates) const {
    // The dates that need finer grids are mostly the last ones, and a smaller box serves those.
    double half_width = 0;
    for (std::size_t date = 0; date < dates.size(); ++date)
        if (dates[date]) half_width = std::max(half_width, domain_.needed[date]);
    return mesh(level, 1, half_width * (1 + kWidening * level), dates);
}

Mesh Mesher::for_risk(int level) const {
    return mesh(level, 2, domain_.risk_half_width * (kFirstRiskWidth + kRiskWidening * level),
                all_dates());
}

double least_bytes(const Problem& problem) {
    const Timeline& timeline = problem.timeline;
    const double regimes = std::max<double>(1, static_cast<double>(timeline.state.size()));
    return 2 * timeline.steps * regimes * std::pow(kLeastTableSide, timeline.assets) * kNodeBytes;
}

}  // namespace quadhedge::detail::joint
