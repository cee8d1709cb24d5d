#include "solvers/convolution/error_estimates.hpp"

#include <algorithm>
#include <optional>

#include "kernels/series.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail {
namespace {

/// The error of the finer chain is at most this share of its distance from the coarser one, whose
/// own error is about ten times as large.
constexpr double kFinerShare = 0.25;
/// Of frequencies, from half a radian per deviation at maturity. No series could be longer.
constexpr int kMostOctaves = 26;
/// Frequencies an octave: enough to catch a lattice's peaks, few where two chains must run, and
/// otherwise enough to waste under a fifth of a series.
constexpr double kLatticePerOctave = 64, kComparedPerOctave = 3, kPerOctave = 4;
/// A lattice's transform returns to 1. Past these radians per deviation of a move, its spacing is
/// too fine to matter.
constexpr double kLatticeRadians = 3000;

/// The steps left to maturity grow by this factor from one stage of dates to the next.
constexpr double kStageRatio = 1.15;

/// One chain's block, read at the states that are compared.
class Probe {
  public:
    Probe(const WeightedChain& weighted, const Timeline& timeline, const Rows& samples)
        : block(*weighted.chain, timeline), weighted_(weighted), width_(weighted.chain->width()) {
        first_.resize(samples.size());
        shares_.resize(samples.size() * width_);
        for (std::size_t s = 0; s < samples.size(); ++s)
            weighted.chain->locate(1, samples[s].data(), &first_[s], &shares_[s * width_]);
    }

    /// An earnings jump would smooth only the payoffs that expire after it, and these estimates
    /// serve every expiry, so it is left out.
    void step(int date) {
        StepBack back = weighted_.weights.hedged(date);
        back.jump = 0;
        block.step(back);
    }

    /// The value, and a tenth of the position, at a sample state.
    Terms read(int date, std::size_t sample) {
        Terms sum{}, out{};
        double gamma = 0, m = 0, b = 0;
        for (int s = 0; s < width_; ++s) {
            const int i = first_[sample] + s;
            const double share = shares_[sample * width_ + s];
            add_scaled(share, block.value()[i], sum.value);
            add_scaled(share, block.slope()[i], sum.slope);
            gamma += share * weighted_.weights.gamma(date)[i];
            m += share * weighted_.weights.first_moment(date)[i];
            b += share * weighted_.weights.second_moment(date)[i];
        }
        add_scaled(1 / gamma, sum.value, out.value);
        add_scaled(-m, out.value, sum.slope);
        add_scaled(kPositionShare / b, sum.slope, out.slope);
        return out;
    }

    /// The square of the larger of those at one of the chain's states, by lane.
    ByLane squared_size(int date, int state) {
        const double by_gamma = 1 / weighted_.weights.gamma(date)[state];
        const double by_b = kPositionShare / weighted_.weights.second_moment(date)[state];
        const double m = weighted_.weights.first_moment(date)[state];
        const Lanes &u = block.value()[state], &a = block.slope()[state];
        const ByLane re = ByLane::Map(u.re) * by_gamma, im = ByLane::Map(u.im) * by_gamma;
        const ByLane position = ((ByLane::Map(a.re) - m * re) * by_b).square() +
                                ((ByLane::Map(a.im) - m * im) * by_b).square();
        return (re.square() + im.square()).max(position);
    }

    /// The largest such size over the covered states.
    ByLane sizes(int date) {
        ByLane peak = ByLane::Zero();
        const auto [first, last] = weighted_.chain->core();
        for (int i = first; i < std::min(last, block.alive()); ++i)
            peak = peak.max(squared_size(date, i));
        return peak.sqrt().min(1e30);
    }

    Block block;

  private:
    const WeightedChain& weighted_;
    int width_;
    std::vector<int> first_;
    std::vector<double> shares_;
};

ByLane squared_distance(Probe& fine, Probe& coarse, int date, std::size_t sample) {
    const Terms a = fine.read(date, sample), b = coarse.read(date, sample);
    const auto between = [](const Lanes& x, const Lanes& y) -> ByLane {
        return (ByLane::Map(x.re) - ByLane::Map(y.re)).square() +
               (ByLane::Map(x.im) - ByLane::Map(y.im)).square();
    };
    return between(a.value, b.value).max(between(a.slope, b.slope));
}

/// From the error between each frequency and the next, and `beyond` the last, to that above each.
void sum_tails(std::vector<std::vector<float>>& tails, std::vector<float> beyond) {
    tails.push_back(std::move(beyond));
    for (std::size_t p = tails.size() - 1; p-- > 0;)
        for (std::size_t at = 0; at < tails[p].size(); ++at) tails[p][at] += tails[p + 1][at];
}

}  // namespace

ErrorEstimates::ErrorEstimates(const WeightedChain& weighted, const WeightedChain* coarser,
                               const ChainFamily& chains, const Timeline& timeline, double jump,
                               double floor)
    : ripples_(chains.ripples),
      jump_(jump),
      states_(weighted.chain->size()),
      stages_(timeline.steps),
      state_errors_(timeline.steps),
      start_errors_(timeline.steps) {
    const double ratio = std::exp2(1 / (chains.ripples ? kLatticePerOctave
                                        : coarser      ? kComparedPerOctave
                                                       : kPerOctave));
    const double lowest = 0.5 / chains.spread;
    const double safe = chains.ripples ? kLatticeRadians / chains.finest : 0;
    Probe fine(weighted, timeline, chains.samples);
    std::optional<Probe> coarse;
    if (coarser) coarse.emplace(*coarser, timeline, chains.samples);

    // A stage is measured at its last date, which needs the most.
    const bool by_state = chains.wild && !chains.ripples;
    for (int left = 2, opened = 1; by_state && left <= timeline.steps; ++left) {
        const bool opens = left >= kStageRatio * opened;
        if (opens) opened = left;
        stages_[timeline.steps - left] = stages_[timeline.steps - left + 1] + opens;
    }
    const std::size_t staged = by_state ? (stages_[0] + 1) * states_ : 0;

    std::vector<float> beyond(timeline.steps), states_beyond(staged);
    for (double u = lowest; u < std::ldexp(lowest, kMostOctaves);) {
        Lanes z;
        ByLane measure;  // ∫ |payoff's transform| du / π, from this frequency to the next
        float *tails[kLanes], *state_tails[kLanes];
        for (int lane = 0; lane < kLanes; ++lane, u *= ratio) {
            z.re[lane] = 0.5, z.im[lane] = u;
            const double size = 1 / std::hypot(0.5, u);
            measure[lane] = size * (size + jump) * u * (u == lowest ? ratio : ratio - 1) / kPi;
            frequencies_.push_back(u);
            tails[lane] = tails_.emplace_back(timeline.steps).data();
            if (by_state) state_tails[lane] = state_tails_.emplace_back(staged).data();
        }
        // The integral of a jump's transform diverges, but only as a logarithm.
        const double rest = (1 / u + 10 * jump) / kPi;
        fine.block.start(z);
        if (coarse) coarse->block.start(z);
        std::fill(beyond.begin(), beyond.end(), 0.0F);
        std::fill(states_beyond.begin(), states_beyond.end(), 0.0F);
        for (int k = timeline.steps; k-- > 0;) {
            if (k % 16 == 15) poll();
            fine.step(k);
            if (coarse) coarse->step(k);
            const ByLane sizes = fine.sizes(k), errors = sizes * measure;
            for (int lane = 0; lane < kLanes; ++lane)
                tails[lane][k] = static_cast<float>(errors[lane]);
            const bool opens = by_state && (k + 1 == timeline.steps || stage(k) != stage(k + 1));
            for (int i = 0, at = stage(k) * states_; opens && i < fine.block.alive(); ++i, ++at) {
                const ByLane own = fine.squared_size(k, i).sqrt().min(1e30);
                for (int lane = 0; lane < kLanes; ++lane)
                    state_tails[lane][at] = static_cast<float>(own[lane] * measure[lane]);
                states_beyond[at] = static_cast<float>(own[kLanes - 1] * rest);
            }
            if (coarse) {
                ByLane largest = squared_distance(fine, *coarse, k, 0);
                start_errors_[k] += kFinerShare * (measure * largest.sqrt()).sum();
                for (std::size_t s = 1; s < chains.samples.size() && k > 0; ++s)
                    largest = largest.max(squared_distance(fine, *coarse, k, s));
                state_errors_[k] += kFinerShare * (measure * largest.sqrt()).sum();
            }
            const double highest = sizes.maxCoeff();
            beyond[k] = static_cast<float>((chains.ripples ? highest : sizes[kLanes - 1]) * rest);
            if (highest < 1e-40) break;
        }
        if (u > safe && *std::max_element(beyond.begin(), beyond.end()) < floor) break;
    }
    frequencies_.push_back(frequencies_.back() * ratio);
    sum_tails(tails_, std::move(beyond));
    if (by_state) sum_tails(state_tails_, std::move(states_beyond));
}

double ErrorEstimates::measure(double low, double high) const {
    const auto integral = [&](double u) {
        return 2 * std::atan(2 * u) + jump_ * std::asinh(2 * u);
    };
    return (integral(high) - integral(low)) / kPi;
}

double ErrorEstimates::frequency(int date, double error) const {
    const auto enough = std::partition_point(tails_.begin(), tails_.end() - 1,
                                             [&](const auto& tail) { return tail[date] > error; });
    return frequencies_[enough - tails_.begin()];
}

std::vector<double> ErrorEstimates::state_frequencies(int date, double error) const {
    std::vector<double> found(states_, kInfinity);
    std::size_t enough = 0;
    double highest = 0;
    for (int i = states_; i-- > 0;) {
        const int at = stage(date) * states_ + i;
        while (enough < state_tails_.size() && !(state_tails_[enough][at] <= error)) ++enough;
        if (enough == state_tails_.size()) break;
        double frequency = frequencies_[enough];
        if (enough > 0) {
            const double below = state_tails_[enough - 1][at];
            // The tails are upper sums, by far more than a logarithm's curvature takes away.
            const double above = state_tails_[enough][at];
            const double share = below <= error ? 0
                                 : above > 0    ? std::log(below / error) / std::log(below / above)
                                                : 1;
            frequency -= (share < 1 ? 1 - share : 0) * (frequency - frequencies_[enough - 1]);
        }
        found[i] = highest = std::max(highest, frequency);
    }
    return found;
}

double ErrorEstimates::error(int date, double frequency) const {
    const auto above = std::upper_bound(frequencies_.begin() + 1, frequencies_.end(), frequency);
    return tails_[above - frequencies_.begin() - 1][date];
}

}  // namespace quadhedge::detail
