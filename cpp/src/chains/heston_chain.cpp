// Heston's model: nodes in the variance, with the next one interpolated among them.
#include "chains/families.hpp"
#include "chains/heston_rows.hpp"
#include "numerics/checks.hpp"

namespace quadhedge::detail {
namespace {

/// The nodes' spacing at level 0, for the default tolerance. The second serves where Feller's ratio
/// is above the third, so that the variance stays away from zero. A miss costs a second chain.
constexpr double kHestonSpacing = 0.18, kMildSpacing = 0.27, kMildShape = 2;
/// Past this spacing the stencil no longer converges, however loose the tolerance.
constexpr double kHestonWidestSpacing = 0.8;
constexpr int kHestonLevels = 3;
/// Nodes above the covered ones, whose stencils so stay clear of the top's rougher rows.
constexpr int kSpareNodes = 5;
/// A row ends where its transform is below this at level 0, and at the loosest.
constexpr double kHestonFadedTransform = 3e-7;
constexpr double kHestonLoosestFade = 1e-4;
/// Over all the moves, the outcomes that are left out have about this chance at level 0.
constexpr double kLeftOut = 1e-7;
/// The tolerance covers the variances that Chernoff's bound gives this chance at some date, and at
/// least those from this share of the usual one up to this multiple.
constexpr double kHestonCoreChance = 1e-3;
constexpr double kHestonLowestCovered = 1.0 / 6, kHestonHighestCovered = 5;
/// Levels are compared at the start, the calmest state and these multiples of the usual one.
constexpr double kHestonCalmSample = 1 / 2.7, kHestonWildSample = 3.7;
/// Jumps of one size make the transform ripple. It matters where its logarithm does by this much.
constexpr double kLeastRipple = 1;

/// The variance passes this on the side of `sign`, at no one time until `years`, with more than
/// this chance. The bound is Chernoff's, under the model and with paths weighted by the price.
double variance_bound(const SquareRoot& process, double v, double years, double chance, int sign) {
    constexpr int kTimes = 8, kExponents = 40;
    double furthest = sign * v;
    for (int time = 0; time < kTimes; ++time, years /= 2) {
        for (const double power : {0.0, 1.0}) {
            const Tilted law = process.tilted(power, years);
            const double scale = law.scale.real(), count = law.kept.real() * v / scale;
            double best = sign > 0 ? kInfinity : 0;
            // The exponent is w / scale, where 1 / (1 − w) is 1 + odds, or one over that.
            double odds = 0.3 / std::sqrt(1 + process.shape() + count);
            for (int i = 0; i < kExponents; ++i, odds *= 1.5) {
                const double w = sign > 0 ? odds / (1 + odds) : -odds;
                const double moment = count * w / (1 - w) - process.shape() * std::log1p(-w);
                best = std::min(best, scale * (moment - std::log(chance)) / std::abs(w));
            }
            furthest = std::max(furthest, best);
        }
    }
    return std::abs(furthest);
}

/// The frequency from which one move's transform stays below `level`, whatever the jumps do.
double fading_frequency(const SquareRoot& process, double v, double dt, double level,
                        double guess) {
    const auto faded = [&](double frequency) {
        const Tilted law = process.tilted({0.5, frequency}, dt);
        return !((law.a + law.b * v).real() > std::log(level));
    };
    while (faded(guess)) guess /= 2;
    while (!faded(guess)) guess *= 1.1;
    return guess;
}

class HestonChain final : public MarkovChain {
  public:
    HestonChain(const HestonModel& model, double dt, const ShiftedNodes& nodes, double least,
                double density, double faded, std::pair<double, double> covered)
        : nodes_(nodes), rows_(model, dt, nodes, least, density), covered_(covered) {
        std::vector<double> limits(nodes.size() + 1, 1.0);
        for (int i = nodes.size(); i-- > 0;)
            limits[i] =
                fading_frequency(model.variance(), nodes.variance(i), dt, faded, limits[i + 1]);
        for (int i = 0; i < nodes.size(); ++i)
            add_row(rows_.first_column(i), rows_.columns(i), limits[i]);
        core_ = {static_cast<int>(nodes.place(covered.first)),
                 std::min(static_cast<int>(nodes.place(covered.second)) + 2, size())};
    }

    double seconds(double frequency) const override { return rows_.seconds(band(frequency).alive); }
    void transform(const Lanes& z, Entry* out) const override {
        rows_.transform(z, band(z.im[0]).alive, out);
    }
    int width() const override { return kStencil; }
    std::vector<double> state(int node) const override { return {nodes_.variance(node)}; }

    std::size_t locate(std::size_t count, const double* states, int* first,
                       double* weights) const override {
        nodes_.locate(count, states, first, weights);
        return std::count_if(states, states + count,
                             [&](double v) { return v < covered_.first || v > covered_.second; });
    }

    void describe(const Timeline&, Diagnostics& diagnostics) const override {
        diagnostics.state_range = covered_;
    }

  private:
    ShiftedNodes nodes_;
    HestonRows rows_;
    std::pair<double, double> covered_;
};

/// For real z only: a random walk with the moments that the model has at maturity from `variance`.
class MatchedWalk final : public MarkovChain {
  public:
    MatchedWalk(const HestonModel& model, const Timeline& timeline, double variance)
        : model_(model),
          years_(timeline.maturity),
          variance_(variance),
          moves_(timeline.total_moves()) {
        add_row(0, 1);
    }

    void transform(const Lanes& z, Entry* out) const override {
        *out = {};
        for (int lane = 0; lane < kLanes; ++lane) {
            const double own = cumulant(z.re[lane]);
            out->t.re[lane] = std::exp(own);
            out->d.re[lane] = std::exp(own) * std::expm1(cumulant(z.re[lane] + 1) - own);
        }
    }

    std::size_t locate(std::size_t count, const double*, int* first,
                       double* weights) const override {
        std::fill_n(first, count, 0), std::fill_n(weights, count, 1.0);
        return 0;
    }

    std::vector<double> state(int) const override { return {variance_}; }

  private:
    double cumulant(double power) const {
        if (model_.variance().explosion_time(power) <= years_) return kInfinity;
        const Tilted law = model_.tilted(power, years_);
        return (law.a + law.b * variance_).real() / moves_;
    }

    HestonModel model_;
    double years_, variance_;
    int moves_;
};

class HestonChainFamily final : public ChainFamily {
  public:
    HestonChainFamily(const Problem& problem, const HestonModel& model, double tolerance)
        : model_(model), timeline_(problem.timeline), tolerance_(tolerance) {
        const SquareRoot& process = model.variance();
        const double start = timeline_.state[0], years = timeline_.maturity, dt = timeline_.dt;
        if (const double time = process.explosion_time(2); time <= years)
            fail("the price has no second moment from ", text<3>(time),
                 " years on, and the maturity is ", years,
                 ", so no hedge has a finite error: lower rho or sigma, raise kappa, or ",
                 "shorten the maturity");
        const double last = process.mean(start, years), usual = std::max(start, last);
        covered_ = {std::min(variance_bound(process, start, years, kHestonCoreChance, -1),
                             kHestonLowestCovered * std::min(start, last)),
                    std::max(variance_bound(process, start, years, kHestonCoreChance, 1),
                             kHestonHighestCovered * usual)};
        top_ = std::max(variance_bound(process, start, years, tolerance, 1),
                        variance_bound(process, covered_.second, years, kHestonCoreChance, 1));
        // Below this, the variance that one move gathers hardly depends on where it starts.
        const double floor = process.mean_integral(0, dt) / process.memory(dt);
        offset_ = std::max(std::min(floor, process.theta), covered_.first / 2);

        wild = peaked = true;
        spread = std::sqrt(model.expected_variance(start, years));
        finest = std::sqrt(process.mean_integral(covered_.first, dt));
        const GaussianJumps& jumps = model.jumps();
        const double blur = 2 * square(kPi) * jumps.size_variance / square(jumps.size_mean);
        ripples = jumps.intensity * years * std::exp(-blur) > kLeastRipple;
        samples = {{start},
                   {covered_.first},
                   {std::max(usual * kHestonCalmSample, covered_.first)},
                   {usual * kHestonWildSample}};
    }

    std::shared_ptr<const MarkovChain> at_level(int level) const override {
        if (level > kHestonLevels) return nullptr;
        const double scale = std::pow(kChainRefinement, level) *
                             std::pow(model_.tolerance() / tolerance_, 1.0 / kStencil);
        const double share = std::pow(scale, -kStencil);  // of the errors at level 0
        const bool mild = model_.variance().shape() > kMildShape;
        const double spacing =
            std::min((mild ? kMildSpacing : kHestonSpacing) / scale, kHestonWidestSpacing);
        const double top = std::max(top_, covered_.second * std::exp(kSpareNodes * spacing));
        const ShiftedNodes nodes(top, offset_, spacing);
        return std::make_shared<HestonChain>(
            model_, timeline_.dt, nodes,
            std::min(kLeftOut * share, kHestonLoosestFade / 100) / timeline_.total_moves(),
            std::sqrt(std::max(scale, 0.5)),
            std::min(kHestonFadedTransform * share, kHestonLoosestFade), covered_);
    }

    std::shared_ptr<const MarkovChain> bounding() const override {
        return std::make_shared<MatchedWalk>(model_, timeline_, covered_.second);
    }

  private:
    const HestonModel& model_;
    const Timeline& timeline_;
    double tolerance_, top_ = 0, offset_ = 0;
    std::pair<double, double> covered_;
};

}  // namespace

std::unique_ptr<ChainFamily> heston_chains(const Problem& problem, const HestonModel& model,
                                           double tolerance) {
    return std::make_unique<HestonChainFamily>(problem, model, tolerance);
}

}  // namespace quadhedge::detail
