#include "solvers/convolution/risk.hpp"

#include <utility>

#include "numerics/checks.hpp"
#include "solvers/convolution/error_recursion.hpp"

namespace quadhedge::detail {
namespace {

/// W then runs on Re z = 1, where no state's transform exceeds the price's own growth. Outside 0 to
/// 2 that of the wildest state can overflow, however rare it is.
constexpr double kRiskDamping = Response::kDamping;
/// The natural series of a call has a first term of 4 / period, whose square costs the digits of e.
/// Shorter windows than this are closed instead, which takes up to twice the terms.
constexpr double kLeastOpenPeriod = 3;
/// The share of itself that rmse is promised to: under a smooth law, and under a rough one.
constexpr double kTolerance = 1e-4, kRoughTolerance = 1e-3;
/// Nothing is felt beyond the distances that have this chance.
constexpr double kRarest = 1e-13;
/// A path that gets to a kink at a distance d leaves about this share of min(d², 1) unhedged.
constexpr double kUnhedgedShare = 0.1;
/// Of the error allowed in the mean square, the window aims at the first and may take the second.
constexpr double kWindowAim = 0.05, kWindowShare = 0.25;
/// Of one series: past it, memory and time go for nothing.
constexpr double kMostRiskTerms = 1 << 19;
/// A pass that would take longer is first tried with shorter series.
constexpr double kQuickSeconds = 1.5;
/// The length of W's series over that of γ C. A Gaussian law needs √2, and the second try is ample
/// for any.
constexpr double kSquaredLengths[] = {1.6, 4};
/// The error, as ErrorEstimates counts it, that the series of date 0 may leave: for a usual mean
/// square, and for the least.
constexpr double kUsualCut = 1e-7, kFinestCut = 1e-11;
/// That error is the calmest state's. A random variance seldom starts there, but regimes may.
constexpr double kRegimesCutShare = 0.1;
/// For the same reason each state's own series must leave less.
constexpr double kOwnCutShare = 0.05;
/// A pass that may leave less than this takes no step in single precision.
constexpr double kLeastRoundedCut = 1e-8;
/// An rmse that is too small for its relative tolerance aims at the first share of the payoff's
/// size, and is not reported within the second. Both shrink with a spread below the third.
constexpr double kLeastRmse = 3e-7, kNearZeroRmse = 1e-5, kUsualSpread = 0.02;

struct Estimate {
    double mean_square = 0, error = 0;
    bool last = false;  // a longer series would take too long
};

class RiskSolver {
  public:
    RiskSolver(const Discretisation& grid, double size)
        : grid_(grid),
          size_(size),
          least_size_(size * std::min(1.0, grid.spread() / kUsualSpread)) {}

    Risk solve(const PayoffsWithin& within) {
        const double usual = kWindowAim * allowed({square(size_) * typical_mean_square(grid_)});
        // With one state the finest series cost less than a second try, and their digits serve the
        // differences that a covariance takes.
        double slack = grid_.chain().size() == 1 ? kWindowAim * allowed({}) : usual;
        Estimate estimate;
        for (;; slack = kWindowAim * allowed(estimate)) {
            cut_ = grid_.rough()
                       ? kUsualCut
                       : std::max((grid_.wild() ? 1 : kRegimesCutShare) * kUsualCut * slack / usual,
                                  kFinestCut);
            window_.emplace(grid_, within, slack / square(size_));
            estimate = window_->schedule.payments.empty() ? Estimate{} : in_window();
            if (!(slack > kWindowShare * allowed(estimate)) || estimate.last) break;
        }
        estimate.error += slack;
        return report(estimate);
    }

  private:
    const std::vector<DatedPayoff>& payments() const { return window_->schedule.payments; }
    int dates() const { return window_->schedule.last_date(); }
    bool steep() const { return window_->schedule.steep(size_, grid_.digital_size()); }
    int expiry(int date) const { return payments()[window_->schedule.next(date)].date; }

    /// The series of the only payment, if the grid's response is exact enough for this pass.
    std::optional<ResampledSeries> resampled(const Expansion& expansion) const {
        if (steep() || payments().size() > 1 || grid_.response_cut() > kOwnCutShare * cut_)
            return {};
        const auto response = grid_.response(dates());
        if (!response) return {};
        ResampledSeries series(response, expansion);
        if (!(series.misses().worst <= cut_ * size_)) return {};
        return series;
    }

    /// The error allowed in the mean square.
    double allowed(const Estimate& estimate) const {
        return std::max(square(kLeastRmse * least_size_),
                        2 * (grid_.rough() ? kRoughTolerance : kTolerance) * estimate.mean_square);
    }

    /// An estimate of an error is rough itself, so it must be well within what is allowed.
    bool settled(const Estimate& estimate) const {
        return estimate.last || estimate.error < allowed(estimate) / 3;
    }

    Estimate in_window() const {
        if (grid_.rough() && !grid_.wild()) return sharpened();
        Estimate estimate;
        for (const double length : kSquaredLengths) {
            estimate = truncated(length);
            if (settled(estimate)) break;
        }
        return estimate;
    }

    /// Each date keeps the terms that its error asks for, but at most `most` blocks.
    std::pair<Expansion, SquaredExpansion> lay_out(double length, std::size_t most) const {
        Expansion expansion(grid_.chain(), window_->basis, dates());
        const double spacing = window_->basis.spacing(), own_cut = kOwnCutShare * cut_;
        expansion.limits = StateLimits(grid_, window_->schedule, spacing, own_cut);
        if (cut_ >= kLeastRoundedCut && !steep()) expansion.rounded_from = grid_.rounded_from();
        SquaredExpansion squares{
            {}, expansion.paid, cut_ * size_, {grid_, window_->schedule, spacing, own_cut, length}};
        for (int k = 0; k < dates(); ++k) {
            const double error = later_cut(cut_, k, expiry(k));
            expansion.blocks[k] = std::min(window_->blocks(grid_, k, expiry(k), error), most);
            expansion.passing[k] = std::min(window_->blocks(grid_, 0, expiry(k), cut_), most);
        }
        squares.blocks.resize(dates() + 1);
        const bool shortens = grid_.wild() && !grid_.rough();
        std::size_t later = 0;
        for (int k = dates(); k >= 0; --k) {
            // The spread of the paths up to a date damps the terms of its square, as the steps
            // still to come do. Under a Gaussian law that takes back the √2 by expiry.
            const int before = std::max(k - 1, 0);
            const double elapsed = shortens ? 1.0 * before / expiry(before) : 0;
            const auto terms = static_cast<double>(expansion.passing[before] * kLanes);
            later = std::max(later, blocks_for(length / std::sqrt(1 + elapsed) * terms));
            squares.blocks[k] = later;
        }
        return {std::move(expansion), std::move(squares)};
    }

    /// The payments and their squares have exact terms, and what is cut off counts as unhedged.
    Estimate truncated(double length) const {
        const auto seconds = [&](std::size_t most) {
            const auto [expansion, squares] = lay_out(length, most);
            return mean_square_seconds(grid_, expansion, squares);
        };
        const auto run = [&](std::pair<Expansion, SquaredExpansion> layout) {
            auto& [expansion, squares] = layout;
            int before = 0;
            for (const auto& [date, shape] : payments()) {
                const std::size_t own = expansion.most_blocks(std::exchange(before, date), date);
                const std::size_t met =
                    date < dates() ? expansion.blocks[date] + squares.blocks[date] : 0;
                expansion.paid[date] = window_->series(shape, std::max(own, met));
                squares.paid[date] = window_->squared_series(shape, squares.blocks[date]);
            }
            const MeanSquare result =
                mean_square_error(grid_, expansion, squares, resampled(expansion));
            return Estimate{result.value, result.rounding + result.last_terms};
        };
        const std::size_t limit = blocks_for(kMostRiskTerms);
        auto wanted = lay_out(length, 2 * limit);
        const std::size_t longest = wanted.first.most_blocks(0, dates());
        if (longest <= limit &&
            mean_square_seconds(grid_, wanted.first, wanted.second) < kQuickSeconds)
            return run(std::move(wanted));

        // Those lengths provide for the calmest state, which may hardly count. So where they are
        // dear, the series are doubled until the result settles. A long problem may take long.
        const double bearable = 2 * time_budget(grid_.timeline()) + std::pow(dates() / 50.0, 1.5);
        std::size_t most = std::clamp<std::size_t>(wanted.first.blocks[0] / 4, 8, limit / 2);
        while (seconds(most) > bearable / 4 && most > 8) most /= 2;
        for (Estimate coarse = run(lay_out(length, most));;) {
            Estimate estimate = run(lay_out(length, most *= 2));
            estimate.last = 3 * seconds(most) > bearable || 2 * most > limit;
            if (most >= longest) return estimate;
            const double change = std::abs(estimate.mean_square - coarse.mean_square);
            estimate.error += change;
            if (estimate.last || change < allowed(estimate) / 6) return estimate;
            coarse = estimate;
        }
    }

    /// The exact error of the payments tapered to this many blocks. A complete market's is zero.
    Estimate smoothed(std::size_t most) const {
        Expansion expansion(grid_.chain(), window_->basis, dates());
        SquaredExpansion squares{{}, expansion.paid, 0, expansion.limits};
        for (int k = 0; k < dates(); ++k) {
            const bool faded = grid_.errors().has_faded(grid_.like_date(k, expiry(k)));
            expansion.blocks[k] =
                faded ? std::min(most, window_->blocks(grid_, k, expiry(k), kFinestCut)) : most;
            expansion.passing[k] = expansion.blocks[0];
        }
        squares.blocks.assign(dates() + 1, std::min(2 * most, 3 * expansion.blocks[0]));
        for (const auto& [date, shape] : payments()) {
            expansion.paid[date] = tapered(window_->series(shape, most));
            squares.paid[date] = square_of(expansion.paid[date]);
        }
        const MeanSquare result = mean_square_error(grid_, expansion, squares);
        const double seconds = mean_square_seconds(grid_, expansion, squares);
        return {result.value, result.rounding,
                most > blocks_for(kMostRiskTerms) || 3 * seconds > time_budget(grid_.timeline())};
    }

    /// Under a law whose transform does not fade, the taper is halved until the result settles.
    Estimate sharpened() const {
        constexpr double kFirstRadians = 12;  // per deviation of the log price at the first payment
        const double spread = grid_.spread() * std::sqrt(1.0 * expiry(0) / grid_.timeline().steps);
        std::size_t most = blocks_for(
            std::min(kFirstRadians / spread / window_->basis.spacing(), kMostRiskTerms / 8));
        Estimate estimate = smoothed(most);
        // On a lattice two results can agree by chance. So the error is also taken to be at least
        // an eighth of the change before, which is how fast that of a kink falls.
        for (double before = kInfinity;;) {
            const double coarse = estimate.mean_square;
            estimate = smoothed(most *= 2);
            const double change = std::abs(estimate.mean_square - coarse);
            if (estimate.last && before == kInfinity) before = 16 * change;
            estimate.error += std::max(change, before / 8);
            before = change;
            if (settled(estimate)) return estimate;
        }
    }

    Risk report(Estimate estimate) const {
        const double root = std::sqrt(std::max(estimate.mean_square, 0.0));
        // What keeps the price from its tolerance moves the error of the hedge as well.
        if (const double share = grid_.errors().state_error(0); share > grid_.tolerance(0))
            estimate.error += square(root + share * least_size_) - root * root;
        estimate.error = std::max(estimate.error, -estimate.mean_square);
        const double miss = std::max(std::sqrt(root * root + estimate.error) - root,
                                     root - std::sqrt(std::max(root * root - estimate.error, 0.0)));
        Risk risk;
        risk.mean_square = estimate.mean_square;
        if (!(estimate.error <= allowed(estimate)) && !(root + miss < kNearZeroRmse * least_size_))
            risk.warning = text("rmse may be off by ", roughly(miss),
                                ", more than its tolerance: check it with compare");
        return risk;
    }

    const Discretisation& grid_;
    double size_, least_size_, cut_ = 0;
    std::optional<RiskWindow> window_;
};

Distances reach_of(const Discretisation& grid, double moment) {
    if (grid.wild())
        return tails_from_start(grid.chain(), grid.weights(), grid.timeline(), grid.margins(),
                                {grid.rise().distance(kRarest), grid.fall().distance(kRarest)},
                                moment);
    const auto distance = [&](const TailBound& tail) {
        return tail.distance(moment / square(std::min(tail.distance(moment), 1.0)));
    };
    return {distance(grid.rise()), distance(grid.fall())};
}

}  // namespace

double typical_mean_square(const Discretisation& grid) {
    // Trading at dates leaves an eighth of one step's variance, and a random
    // variance some thousandths of the whole.
    return square(grid.spread()) *
           (0.03 / grid.timeline().steps + (grid.chain().size() > 1 ? 1e-3 : 0));
}

RiskWindow::RiskWindow(const Discretisation& grid, const PayoffsWithin& within, double slack)
    : reach(reach_of(grid, slack / kUnhedgedShare)) {
    // A knot far up has a large strike, which the weight of a rise does not make up for.
    const bool short_reach = reach.rise + reach.fall < kLeastOpenPeriod;
    schedule =
        within(-reach.fall,
               short_reach ? reach.rise : std::max(reach.rise, grid.rise().distance(kRarest)));
    const auto range = schedule.range();
    const double low = std::min(range.first, 0.0), high = std::max(range.second, 0.0);
    const double from = std::min(low, -reach.fall), to = std::max(high, reach.rise);
    closed = to - from < kLeastOpenPeriod;
    // An open window need only keep the payoff's copies out of the spot's reach.
    const double open =
        std::max({reach.rise - low, reach.fall + high, 1.1 * (high - low), kLeastOpenPeriod});
    basis = closed ? FourierBasis{from, to - from, kRiskDamping}
                   : FourierBasis{(low + high - open) / 2, open, kRiskDamping};
}

std::size_t RiskWindow::blocks(const Discretisation& grid, int date, int expiry,
                               double error) const {
    return blocks_for(
        grid.errors().frequency(grid.like_date(date, expiry), error) / basis.spacing() + 1);
}

std::vector<Lanes> RiskWindow::series(const PiecewisePayoff& shape, std::size_t blocks) const {
    return to_lanes(closed ? shape.closed_series(basis, blocks * kLanes)
                           : shape.series(basis, blocks * kLanes));
}

std::vector<Lanes> RiskWindow::squared_series(const PiecewisePayoff& shape,
                                              std::size_t blocks) const {
    return to_lanes(shape.squared_series(basis, line(shape), blocks * kLanes));
}

Risk hedging_risk(const Discretisation& grid, const PayoffsWithin& schedule, double size) {
    return RiskSolver(grid, size).solve(schedule);
}

}  // namespace quadhedge::detail
