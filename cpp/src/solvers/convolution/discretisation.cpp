#include "solvers/convolution/discretisation.hpp"

#include <algorithm>
#include <limits>

#include "numerics/checks.hpp"
#include "numerics/threads.hpp"
#include "solvers/convolution/response.hpp"

namespace quadhedge::detail {
namespace {

/// A digital's, as a share of its payout.
constexpr double kDigitalTolerance = 1e-5;
/// The shares of the tolerance that lie beyond the margins: by a bound, and as measured.
constexpr double kBoundedTailShare = 0.1, kMeasuredTailShare = 0.5;
/// After date 0; the second is under a law that leaves the payoff's kinks sharp.
constexpr double kLaterTolerance = 1e-6, kRoughLaterTolerance = 1e-4;
/// Building the next level and estimating its errors takes about as long as this many blocks.
constexpr double kBlocksPerLevel = 100;
/// The same for bounding both tails.
constexpr double kBlocksPerTailBound = 10;
/// Waves of so many radians per deviation at maturity may be rounded, down to this tolerance.
constexpr double kRoundedRadians = 3, kLeastRoundedTolerance = 2e-7;
/// Of the later dates' tolerance: just under what a usual pass of risk.cpp lets a state leave out.
constexpr double kRiskCutShare = 0.004;
/// An error of this share of the spot leaves nothing to report.
constexpr double kNoDigits = 0.1;

}  // namespace

Discretisation::Discretisation(std::shared_ptr<const Problem> problem,
                               std::optional<double> tolerance, bool jumps,
                               std::shared_ptr<const Response>* last_response)
    : problem_(std::move(problem)), carry_(timeline().steps + 1), forward_(carry_.size(), 1.0) {
    const double usual = problem_->dynamics->tolerance();
    tolerance_ = tolerance.value_or(usual);
    early_tolerance_ = tolerance_ * kLaterTolerance / usual;
    later_tolerance_ = tolerance_ * (rough() ? kRoughLaterTolerance : kLaterTolerance) / usual;
    digital_size_ = kDigitalTolerance / usual;
    for (int k = timeline().steps; k-- > 0;) {
        carry_[k] = carry_[k + 1] + timeline().moves * timeline().carry(k, 0);
        forward_[k] = forward_[k + 1] * std::exp(-timeline().moves * timeline().shift(k, 0));
    }

    chains_ = chains_of(*problem_, tolerance_);
    const double jump = jumps ? 1 / digital_size_ : 0;
    if (exact()) {
        refine(jump);
        bound_tails(*weighted_);
    } else {
        // Only this thread builds chains, since that calls a user's functions.
        const std::shared_ptr<const MarkovChain> bounding = chains_->bounding();
        parallel_for(
            1, kBlocksPerTailBound * block_seconds(*bounding, timeline(), timeline().steps),
            [&](std::size_t) { bound_tails({bounding, *problem_}); }, [&] { refine(jump); });
    }

    margins_ = {bounds(), bounds()};
    if (last_response && wild()) {
        responses_ = std::make_shared<std::vector<SharedResponse>>(timeline().steps + 1);
        *last_response = response(timeline().steps);
    }
    if (wild())
        margins_ = measured_tails(chain(), weights(), timeline(), response(timeline().steps),
                                  bounds(), kMeasuredTailShare * tolerance_);
    if (jumps) margins_.damped = margins_.whole;

    diagnostics_.method = "Convolution";
    diagnostics_.tolerance = tolerance_;
    chain().describe(timeline(), diagnostics_);
}

std::shared_ptr<const Discretisation> Discretisation::refined(int levels) const {
    std::shared_ptr<const WeightedChain> weighted = coarser_;
    if (levels >= 0) {
        auto chain = chains_->at_level(level_ + levels);
        if (!chain) return nullptr;
        weighted = std::make_shared<WeightedChain>(std::move(chain), *problem_);
    }
    if (!weighted || !weighted->weights.failure().empty()) return nullptr;
    const auto other = std::make_shared<Discretisation>(*this);
    other->level_ += levels, other->weighted_ = std::move(weighted), other->coarser_ = nullptr;
    other->responses_ = nullptr;
    return other;
}

Distances Discretisation::bounds() const {
    return {rise_->distance(kBoundedTailShare * tolerance_),
            fall_->distance(kBoundedTailShare * tolerance_)};
}

std::shared_ptr<const Response> Discretisation::response(int expiry) const {
    // A peaked law's later dates are otherwise solved on first use, so many expiries cost little.
    if (!responses_ || (peaked() && expiry < timeline().steps)) return nullptr;
    SharedResponse& shared = (*responses_)[expiry];
    const std::lock_guard<std::mutex> lock(shared.mutex);
    std::shared_ptr<const Response> found = shared.held.lock();
    if (!found && !shared.refused) shared.held = found = Response::solve(*this, expiry);
    shared.refused = !found;
    return found;
}

double Discretisation::cut_share(double below) const {
    return std::exp(-std::min({below / 2, 2 * spread(), rough() ? 4.0 : 8.0}));
}

double Discretisation::response_cut() const {
    return std::min(kSmoothCutShare * cut_share() * tolerance_, kRiskCutShare * early_tolerance_);
}

bool Discretisation::may_round_terms(double size) const {
    constexpr double kRoundingShare = 0.2;  // of the tolerance
    if (rounded_from() == kInfinity) return false;
    double factor = 1;  // a position multiplies the value's error by ρ
    for (int k = 0; k < timeline().steps; ++k)
        for (int i = chain().core().first; i < chain().core().second; ++i)
            factor = std::max(factor, kPositionShare * std::abs(weights().hedged(k).rho[i]));
    return std::numeric_limits<float>::epsilon() * size * factor <=
           kRoundingShare * later_tolerance_;
}

double Discretisation::rounded_from() const {
    const bool may = !exact() && tolerance_ >= kLeastRoundedTolerance && weights().mild();
    return may ? kRoundedRadians / spread() : kInfinity;
}

void Discretisation::bound_tails(const WeightedChain& bounding) {
    if (!bounding.weights.failure().empty()) fail(bounding.weights.failure());
    rise_.emplace(*bounding.chain, bounding.weights, timeline(), 1, spread());
    fall_.emplace(*bounding.chain, bounding.weights, timeline(), -1, spread());
}

void Discretisation::refine(double jump) {
    // Frequencies are searched down to this error. Under a smooth law rmse needs far less than the
    // price.
    const double floor = rough() ? 0.005 * tolerance_ : std::min(1e-13, 1e-3 * tolerance_);
    if (!exact()) coarser_ = std::make_shared<WeightedChain>(chains_->at_level(-1), *problem_);
    weighted_ = std::make_shared<WeightedChain>(chains_->at_level(0), *problem_);
    for (;; ++level_) {
        double excess = kInfinity;
        if (weights().failure().empty() && (!coarser_ || coarser_->weights.failure().empty())) {
            errors_.emplace(*weighted_, coarser_.get(), *chains_, timeline(), jump, floor);
            excess = 2 * errors_->state_error(0) / tolerance_;
            // Under a discrete law the last dates are rough in the state on any scale.
            for (int k = 1; k < timeline().steps && !rough(); ++k)
                excess = std::max(excess, 2 * errors_->state_error(k) / later_tolerance_);
        }
        const bool cheap = kBlocksPerLevel * block_seconds(chain(), timeline(), timeline().steps) <
                           time_budget(timeline());
        auto finer = coarser_ && cheap && !(excess <= 1) ? chains_->at_level(level_ + 1) : nullptr;
        if (!finer) {
            if (!weights().failure().empty()) fail(weights().failure());
            if (coarser_ && !coarser_->weights.failure().empty()) fail(coarser_->weights.failure());
            if (!(errors_->state_error(0) < kNoDigits))
                fail("the grid cannot resolve this model, whose state or returns are too wild: ",
                     problem_->dynamics->variance_cap() < kInfinity
                         ? "lower max_variance, a StudentT's cutoff or the drift, or, from Python "
                           "or C++, use MonteCarloGrid"
                         : "lower its volatilities or its drift, or shorten the maturity");
            return;
        }
        coarser_ = std::move(weighted_);
        weighted_ = std::make_shared<WeightedChain>(std::move(finer), *problem_);
    }
}

}  // namespace quadhedge::detail
