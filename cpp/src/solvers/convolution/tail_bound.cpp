#include "solvers/convolution/tail_bound.hpp"

#include <algorithm>

#include "numerics/fft.hpp"
#include "numerics/threads.hpp"
#include "solvers/convolution/resampled_series.hpp"

namespace quadhedge::detail {
namespace {

/// Exponents are tried at this ratio, which leaves a Gaussian's distance within 2% of the best, and
/// down to the second, below which the distance would pass kFurthestTail.
constexpr double kRatio = 1.4142135623730951, kLeastExponent = 0.05;
/// The square root of a price this far away is still far from overflowing.
constexpr double kFurthestTail = 300;
/// The smallest chance that anyone asks about.
constexpr double kRarestTail = 1e-9;

/// The law of the log price's move is measured from this many terms, on this many cells.
constexpr std::size_t kBlocks = 8, kTerms = kBlocks * kLanes, kCells = 2 * kTerms + 2;
/// Tails that take less than this share of the window are mostly blur, and are measured again.
constexpr double kResolvedShare = 0.3;
/// A tail that ends within this share of its side of the window has not wrapped round.
constexpr double kClearShare = 0.93;
/// With ln γ above this, the hedge's weights stay close to the model's probabilities.
constexpr double kMildLogGamma = -0.7;

struct Blur {
    double depth;  ///< the last term is multiplied by exp(−depth): the noise left, against the blur
    bool hedged;
};

/// [state][cell]: the weights of the moves x from date 0 to maturity, times exp(x / 2). Cell c
/// holds a fall by c cells, and so a rise by the rest of the period. A `response` gives the hedged
/// ones.
std::vector<double> blurred_law(const MarkovChain& chain, const Weights& weights,
                                const Timeline& timeline, double period, const Blur& blur,
                                const std::shared_ptr<const Response>& response = nullptr) {
    const std::size_t states = chain.size();
    std::vector<Complex> spectrum(states * (kCells / 2 + 1));
    double fades[kTerms];
    for (std::size_t j = 0; j < kTerms; ++j)
        fades[j] = std::exp(-blur.depth * square(static_cast<double>(j) / kTerms)) / kCells;
    const auto keep = [&](std::size_t state, std::size_t b, const Lanes& terms) {
        for (std::size_t lane = 0; lane < kLanes; ++lane)
            spectrum[state * (kCells / 2 + 1) + b * kLanes + lane] =
                fades[b * kLanes + lane] * Complex(terms.re[lane], terms.im[lane]);
    };
    if (response && blur.hedged) {
        Expansion expansion(chain, {0, period, Response::kDamping}, timeline.steps);
        expansion.blocks[0] = kBlocks;
        expansion.paid.back().assign(kBlocks, unit_lanes());
        const ResampledSeries waves(response, std::move(expansion));
        std::vector<Terms> buffer;
        for (int i = 0; i < chain.size(); ++i) {
            const Terms* terms = waves.terms(0, i, buffer);
            for (std::size_t b = 0; b < waves.blocks(0, i); ++b) keep(i, b, terms[b].value);
        }
    } else {
        const auto work = [&](Block& block, std::size_t b) {
            for (int k = timeline.steps; k-- > 0;)
                blur.hedged ? block.step(weights.hedged(k))
                            : block.expect(timeline.jump_variance(k + 1));
            for (std::size_t i = 0; i < states; ++i) keep(i, b, block.value()[i]);
        };
        for_blocks(chain, timeline, Response::kDamping, 2 * kPi / period, kBlocks, timeline.steps,
                   work);
    }
    std::vector<double> masses(states * kCells);
    inverse_fft({kCells}, states, spectrum.data(), masses.data());
    return masses;
}

/// Moves each bound inwards until the `weight(cell, move)` beyond it adds up to `most`.
template <class Weight>
Distances tightened(Distances bounds, double most, Weight weight) {
    const double width = (bounds.rise + bounds.fall) / kCells;
    const auto tighten = [&](double bound, bool rising) {
        auto c = static_cast<std::size_t>(bound / width);
        for (double tail = 0; c > 1 && tail < most; --c)
            tail +=
                weight(rising ? kCells - c : c, (rising ? width : -width) * static_cast<double>(c));
        return std::min(static_cast<double>(c + 1) * width, bound);
    };
    return {tighten(bounds.rise, true), tighten(bounds.fall, false)};
}

}  // namespace

TailBound::TailBound(const MarkovChain& chain, const Weights& weights, const Timeline& timeline,
                     int sign, double spread) {
    Block block(chain, timeline);
    const auto [first, last] = chain.core();
    for (double theta = 12 / std::min(spread, 6.0); theta > kLeastExponent;) {
        if (-std::log(kRarestTail) / theta > distance(kRarestTail)) break;
        Lanes z{};
        ByLane exponents, peak = ByLane::Ones(), total = peak;  // the total notices a NaN
        for (int lane = 0; lane < kLanes; ++lane, theta /= kRatio) {
            exponents[lane] = theta;
            z.re[lane] = sign > 0 ? 1 + theta : -theta;
        }
        const ByLane share = kPositionShare / (1 + exponents);
        for (const bool hedged : {false, true}) {
            block.start(z);
            for (int k = timeline.steps; k-- > 0;) {
                if (k % 16 == 15) poll();
                hedged ? block.step(weights.hedged(k))
                       : block.expect(timeline.jump_variance(k + 1));
                for (int i = first; i < last; ++i) {
                    ByLane size = ByLane::Map(block.value()[i].re).abs();
                    if (hedged)
                        size = size * (1 / weights.gamma(k)[i]) +
                               ByLane::Map(block.slope()[i].re).abs() *
                                   (1 / weights.second_moment(k)[i]) * share;
                    peak = peak.max(size), total += size;
                }
            }
        }
        for (int lane = 0; lane < kLanes; ++lane)
            moments_.emplace_back(exponents[lane],
                                  std::isnan(total[lane]) ? kInfinity : std::log(peak[lane]));
    }
}

double TailBound::distance(double chance) const {
    double least = kFurthestTail;
    for (const auto& [theta, moment] : moments_)
        least = std::min(least, (moment - std::log(chance)) / theta);
    return least;
}

double TailBound::log_chance(double distance) const {
    double least = 0;
    for (const auto& [theta, moment] : moments_) least = std::min(least, moment - theta * distance);
    return least;
}

Margins measured_tails(const MarkovChain& chain, const Weights& weights, const Timeline& timeline,
                       const std::shared_ptr<const Response>& response, Distances bounds,
                       double chance) {
    const double period = bounds.rise + bounds.fall;
    const std::vector<double> masses =
        blurred_law(chain, weights, timeline, period, {25, true}, response);
    const auto [first, last] = chain.core();
    const auto weight = [&, from = first, to = last](std::size_t cell, double move) {
        double mass = 0;
        for (int i = from; i < to; ++i)
            mass = std::max(mass, std::abs(masses[i * kCells + cell]) / weights.gamma(0)[i]);
        return mass * std::exp(std::abs(move) / 2);
    };
    const Distances found = tightened(bounds, chance, weight);
    if (found.rise + found.fall <= kResolvedShare * period)
        return measured_tails(chain, weights, timeline, response, found, chance);
    return {found, tightened(bounds, chance, [&](std::size_t cell, double move) {
                return weight(cell, std::max(move, 0.0));
            })};
}

Distances tails_from_start(const MarkovChain& chain, const Weights& weights,
                           const Timeline& timeline, Distances guess, Distances bounds,
                           double moment) {
    int first = 0;
    double shares[kMostWidth];
    chain.locate(1, timeline.state.data(), &first, shares);
    for (Distances within = guess;;) {
        Distances found{0, 0};
        for (const bool hedged : {false, true}) {
            if (hedged && weights.log_scale(0) > kMildLogGamma) continue;
            const std::vector<double> masses =
                blurred_law(chain, weights, timeline, within.rise + within.fall, {33, hedged});
            const Distances own = tightened(within, moment, [&](std::size_t cell, double move) {
                double mass = 0, gamma = 0;
                for (int s = 0; s < chain.width(); ++s) {
                    mass += shares[s] * masses[(first + s) * kCells + cell];
                    gamma += shares[s] * (hedged ? weights.gamma(0)[first + s] : 1);
                }
                return std::abs(mass / gamma) * std::min(move * move, 1.0) *
                       std::exp(std::max(move, 0.0) / 2);
            });
            found = {std::max(found.rise, own.rise), std::max(found.fall, own.fall)};
        }
        const auto further = [](double seen, double edge, double bound) {
            return seen < kClearShare * edge ? edge : std::max(edge, std::min(2 * edge, bound));
        };
        const Distances next{further(found.rise, within.rise, bounds.rise),
                             further(found.fall, within.fall, bounds.fall)};
        if (next.rise == within.rise && next.fall == within.fall) return found;
        within = next;
    }
}

}  // namespace quadhedge::detail
