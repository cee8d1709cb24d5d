#include "solvers/events/resolutions.hpp"

#include <algorithm>

#include "solvers/convolution/spectra.hpp"
#include "solvers/events/cell_grid.hpp"

namespace quadhedge::detail {
namespace {

/// A gain from exercise below this share of the tolerance is taken for noise.
constexpr double kNoiseShare = 0.03;
/// About where the tails of a model of random variance end, in deviations.
constexpr double kTailDeviations = 10;
/// The margins for other states than the starting one are this many times as wide, over the whole
/// life and over the wait for an event. They serve a deviation of about the third times its own.
constexpr double kWiderLife = 2.4, kWiderGap = 5, kWildestDeviation = 3.3;
/// The first round ends where one step's transform has fallen to the first. A series that ends
/// above the second would ring, and is filtered.
constexpr double kFirstFading = 1e-3, kRinging = 0.03;
/// With a larger deviation in one step, a contract that warps the axis can outrun its series.
constexpr double kMildDeviation = 0.08;
/// Under a law whose transform falls slowly or never, it ends at this many waves to a deviation of
/// the price at maturity, and at most so far beyond a Gaussian step's end.
constexpr double kMostFirstWaves = 2, kMostFirstDeviations = 5.5;
/// With so few terms, a series that reaches the transform's end costs less than two shorter ones.
constexpr double kFewTerms = 600;
constexpr double kLargeTableBytes = 3e8, kMostTableBytes = 1e9, kMostTerms = 1 << 18;
/// Where a price all but stands still, a step is tiny beside the window. If the first round would
/// have more terms than the first, two sketches come before it, of the second and twice as many.
constexpr double kSketchedTerms = 1 << 14, kSketchTerms = 1 << 11;
/// Over a life of many times so many steps, the chain of states leaves most of the error of
/// exercise, and the calm states' last steps little. The terms then grow by as little as the
/// second.
constexpr double kLongLife = 63, kKinkedGrowth = 1.25;
/// A longer fall than this is not widened for other states, since the damping hides what lies
/// beyond.
constexpr double kDampedFall = 3;
/// One step seldom multiplies the deviation by more than this.
constexpr double kFeltRatio = 2;
/// Below this period a damping of 1/2 needs an inner line so large that its square loses digits.
constexpr double kShortPeriod = 4;
/// An earnings jump reaches this many of its deviations.
constexpr double kJumpDeviations = 5.5;
/// The least share of a price, or of a dividend, that the window follows it down to after a fall.
constexpr double kDeepestFall = 0.02;
/// Within this share of the price's reach, a value feels that a dividend may go unpaid.
constexpr double kFeltReach = 0.55;
/// A complete series has the cells for curves that cash dividends squeeze by this factor.
constexpr double kMildSharpening = 1.2;

/// The frequency from which one step's transform stays below `level`: from every state of an exact
/// chain, and otherwise from the starting one. Infinite if it never does.
double fading_frequency(const Discretisation& grid, bool exact, double level) {
    Block block(grid.chain(), grid.timeline());
    const Start start(grid);
    // The last of kLanes frequencies, `ratio` apart, at which it is above the level; or else 0.
    const auto last_above = [&](double frequency, double ratio) {
        Lanes z;
        for (int lane = 0; lane < kLanes; ++lane, frequency *= ratio)
            z.re[lane] = 0.5, z.im[lane] = frequency;
        block.start(z);
        block.expect(0);
        for (int lane = kLanes; lane-- > 0;) {
            double size = 0;
            for (int s = 0; s < start.width; ++s) {
                const Lanes& at = block.value()[start.first + s];
                const double own = std::hypot(at.re[lane], at.im[lane]);
                size = exact ? std::max(size, own) : size + start.shares[s] * own;
            }
            if (size > level) return z.im[lane];
        }
        return 0.0;
    };
    constexpr double kRatio = 1.19, kFurthest = 1e5;
    double above = 1 / grid.spread();
    for (double from = above; from < kFurthest / grid.finest(); from *= std::pow(kRatio, kLanes)) {
        const double found = last_above(from, kRatio), step = std::pow(kRatio, 1.0 / kLanes);
        if (found == 0) return step * std::max(above, last_above(above, step));
        above = found;
    }
    return kInfinity;
}

Distances reach_within(const Discretisation& grid, int steps, double chance) {
    const Timeline& timeline = grid.timeline();
    Distances reach = grid.margins();
    if (grid.wild()) {
        // The tails are weighted by the square of the move, of which a Gaussian's gives the scale.
        const double usual =
            kTailDeviations * grid.spread() * std::sqrt(1.0 * steps / timeline.steps);
        const Distances guess{std::min(reach.rise, 2 * usual), std::min(reach.fall, 2 * usual)};
        return tails_from_start(grid.chain(), grid.weights(), timeline.until(steps), guess, reach,
                                chance * std::min(1.0, square(usual)));
    }
    for (const int sign : {1, -1}) {
        double& distance = sign > 0 ? reach.rise : reach.fall;
        distance = std::min(distance, (sign > 0 ? grid.rise() : grid.fall()).distance(chance));
        if (steps == timeline.steps) continue;
        const TailBound bound(grid.chain(), grid.weights(), timeline.until(steps), sign,
                              grid.spread() * std::sqrt(1.0 * steps / timeline.steps));
        distance = std::min(distance, bound.distance(chance * steps / timeline.steps));
    }
    return reach;
}

}  // namespace

std::vector<Reading> first_readings(const Contract& contract, double spot) {
    std::vector<Reading> readings;
    for (int index = 0; index < contract.readings(); ++index)
        if (const Reading found = contract.reading(index, 0, contract.start(spot));
            found.weight != 0)
            readings.push_back(found);
    return readings;
}

Resolutions::Resolutions(std::shared_ptr<const ChainLevels> chains, const Sharers& sharers)
    : chains_(std::move(chains)), contract_(*sharers[0]), span_(contract_.span()) {
    choose_window(sharers);
    choose_frequencies();
}

void Resolutions::choose_window(const Sharers& sharers) {
    const Discretisation& usual = chains_->usual();
    const double spot = usual.timeline().spot[0], chance = chains_->tolerance();
    margins_ = reach_ = reach_within(usual, contract_.expiry(), chance);
    const bool variances = usual.wild();
    const auto wider = [&](Distances own, double factor) {
        const Distances most = usual.margins();
        return variances ? Distances{std::min(factor * own.rise, most.rise),
                                     std::min(factor * own.fall, most.fall)}
                         : own;
    };
    wide_reach_ = wider(reach_, kWiderLife);
    if (kinked()) {
        // The next copy of the payoff lies a whole period away, so the two margins add up.
        const double fall = std::min(reach_.fall, std::max(reach_.fall - reach_.rise, kDampedFall));
        margins_.fall = fall;
        wide_reach_.fall = std::min(wide_reach_.fall, std::max(fall, kDampedFall));
    }
    gap_ = span_.gap > 0 && 2 * span_.gap < contract_.expiry()
               ? wider(reach_within(usual, span_.gap, chance), kWiderGap)
               : wide_reach_;
    // That was the reach over the first steps, and an earnings date can lie in any gap.
    double jump = 0;
    for (const auto& [date, deviation] : usual.timeline().earnings)
        if (date <= contract_.expiry())
            jump = std::max(jump, usual.timeline().jump_variance(date - span_.gap, date));
    const double jumped = kJumpDeviations * std::sqrt(jump) + jump;
    gap_ = {std::min(gap_.rise + jumped, std::max(gap_.rise, wide_reach_.rise)),
            std::min(gap_.fall + jumped, std::max(gap_.fall, wide_reach_.fall))};
    // The grid's own margins serve every state that it covers.
    if (variances && wide_reach_.fall < usual.margins().fall)
        wildest_ = square(kWildestDeviation * usual.spread()) / usual.timeline().steps;
    double lowest = kInfinity, highest = -kInfinity;
    for (const Contract* sharer : sharers) {
        span_.low = std::min(span_.low, sharer->span().low);
        span_.high = std::max(span_.high, sharer->span().high);
        for (const Reading& reading : first_readings(*sharer, spot)) {
            lowest = std::min(lowest, std::log(spot / reading.scale));
            highest = std::max(highest, std::log(spot / reading.scale));
        }
    }
    double least_carry = kInfinity, most_carry = -kInfinity;
    for (int date = 0; date <= contract_.expiry(); ++date) {
        least_carry = std::min(least_carry, usual.carry(date));
        most_carry = std::max(most_carry, usual.carry(date));
    }
    // A strike or a barrier that no path gets to is left out, unless it is the only one.
    reached_ = {lowest - reach_.fall - (most_carry - least_carry),
                highest + reach_.rise + (most_carry - least_carry)};
    const bool pays = usual.timeline().cash(0, contract_.expiry()) > 0;
    if (pays && lowest <= highest) reach_below_dividends(spot / std::exp(lowest));
    if (span_.low < span_.high && lowest <= highest) {
        double low =
            std::clamp(span_.low, reached_.first - reach_.fall, reached_.second + reach_.rise);
        double high =
            std::clamp(span_.high, reached_.first - reach_.fall, reached_.second + reach_.rise);
        truncated_ = low != span_.low || high != span_.high;
        // No path may then leave the window, so its margins count from the spot too.
        if (truncated_) low = std::min(low, lowest), high = std::max(high, highest);
        span_.low_resets = span_.low_resets && low == span_.low;
        span_.high_resets = span_.high_resets && high == span_.high;
        span_.low = low, span_.high = high;
    }
    if (pays) hold_dividends();
    span_.low += least_carry, span_.high += most_carry;
    const double drift = (most_carry - least_carry) * span_.gap / contract_.expiry();
    gap_ = {gap_.rise + drift, gap_.fall + drift};
}

void Resolutions::reach_below_dividends(double scale) {
    const double fall = chains_->usual().timeline().cash(0, contract_.expiry()) / scale;
    const double lowest = std::exp(reached_.first);
    exhaustible_ = !contract_.rescales() && lowest < fall;
    reached_.first = std::log(std::max(lowest - fall, kDeepestFall * fall));
}

void Resolutions::hold_dividends() {
    const Timeline& timeline = chains_->usual().timeline();
    const double scale = contract_.scale(contract_.curves() - 1);
    const double all = timeline.cash(0, contract_.expiry()) / scale;
    // The boundary of exercise can lie wherever the price gets to once it has fallen.
    if (contract_.exercisable()) span_.low = std::min(span_.low, reached_.first + reach_.fall);
    sharpening_ = 1 + all * std::exp(-span_.low);
    span_.high = std::log(std::exp(span_.high) + all);
    for (const auto& [date, cash] : timeline.cash_dividends) {
        if (!exhaustible_ || date > contract_.expiry() || std::log(cash / scale) > span_.low)
            continue;
        span_.low = std::log(cash / scale), span_.low_resets = false;
    }
    if (!span_.cut_off) return;
    const double kept = std::exp(-gap_.fall);
    gap_.fall = -std::log(std::max(kept - all, kDeepestFall * kept));
}

double Resolutions::lowest_price(int date) const {
    const double cash = chains_->usual().timeline().cash(date, contract_.expiry());
    const double left = 1 - static_cast<double>(date) / contract_.expiry();
    return exhaustible_ ? 0 : cash * std::exp(kFeltReach * reach_.fall * std::sqrt(left));
}

void Resolutions::choose_frequencies() {
    const Discretisation& usual = chains_->usual();
    const bool exact = chains_->exact();
    const double step = usual.spread() / std::sqrt(usual.timeline().steps);
    const auto fading = [&](double level) {
        return usual.rough() ? kInfinity : fading_frequency(usual, exact, level);
    };
    last_frequency_ =
        exact && !(contract_.warps() && step > kMildDeviation) && sharpening_ < kMildSharpening
            ? fading(chains_->tolerance())
            : kInfinity;
    if (last_frequency_ < kInfinity) {
        first_frequency_ = last_frequency_;
        if ((*this)[0].blocks < blocks_for(kFewTerms)) return;
    }
    ringing_frequency_ = fading(kRinging);
    first_frequency_ = std::max(std::min(fading(kFirstFading), kMostFirstDeviations / step),
                                2 * kPi * kMostFirstWaves / usual.spread());
    const double period = span_.high - span_.low + reach_.rise + reach_.fall;
    if (usual.rough() || first_frequency_ * period < 2 * kPi * kSketchedTerms) return;
    sketches_ = 2, sketch_frequency_ = 2 * kPi * kSketchTerms / period;
}

Resolution Resolutions::within(Distances reach, int round, int level) const {
    Resolution at{};
    at.grid = (*chains_)[level];
    const double brevity = kinked() ? std::min(square(kLongLife / contract_.expiry()), 1.0) : 1;
    const double growth =
        at.grid->rough() ? kRoughGrowth : kKinkedGrowth + brevity * (kSmoothGrowth - kKinkedGrowth);
    double frequency = sketch(round) ? sketch_frequency_ * (1 << round)
                                     : first_frequency_ * std::pow(growth, round - sketches_);
    at.filtered = frequency < ringing_frequency_;
    at.complete = frequency >= last_frequency_;
    if (at.complete) frequency = last_frequency_;
    // What lies past an end of the window is that at its other end. That is the right line only if
    // no strike or barrier near that end was left out, so otherwise no path may leave the window.
    if (truncated_) reach.rise = reach.fall = std::max({reach.rise, reach.fall, reach_.fall});
    // A cut needs its nodes on both sides within the window.
    const double least = (kCutReach + 1) * 2 * kPi / (kCellsPerTerm * frequency);
    at.gap = {std::max(gap_.rise, least), std::max(gap_.fall, least)};
    const auto margin = [&](bool resets, double whole_life, double one_gap) {
        whole_life = std::max(whole_life, least);
        if (!resets) return whole_life;
        return span_.cut_off || truncated_ ? at.gap.rise + at.gap.fall
                                           : std::min(one_gap, whole_life);
    };
    const double below = margin(span_.low_resets, reach.rise, at.gap.rise);
    const double above = margin(span_.high_resets, reach.fall, at.gap.fall);
    at.origin = span_.low - below;
    at.period = span_.high + above - at.origin;
    // A chain of variances has states so wild that only a damping from 0 to 1 is safe.
    const bool wild = at.grid->wild();
    at.damping = wild || at.period >= kShortPeriod ? 0.5 : -1 / at.period;
    const auto blocks_to = [&](double highest) {
        return blocks_for(std::min(highest * at.period / (2 * kPi) + 1, kMostTerms));
    };
    at.blocks = blocks_to(frequency);
    if (at.blocks == blocks_for(kMostTerms)) at.filtered = true, at.complete = false;
    at.exhaustible = exhaustible_;
    at.noise = kNoiseShare * chains_->tolerance();
    at.lean = (kinked() || (wild && table_bytes(contract_, at) > kLargeTableBytes)) &&
              chains_->tolerance() >= kDefaultTolerance;
    const MarkovChain& chain = at.grid->chain();
    for (int state = 0; state < chain.size(); ++state) {
        at.alive.push_back(std::min(at.blocks, blocks_to(chain.limit(state))));
        at.felt.push_back(std::min(at.blocks, blocks_to(kFeltRatio * chain.limit(state))));
    }
    const Timeline& timeline = at.grid->timeline();
    for (int date = 0; date <= contract_.expiry(); ++date)
        at.gentle.push_back(contract_.gentle(date) && timeline.cash(date) == 0);
    return at;
}

bool Resolutions::affordable(const Resolution& resolution) const {
    return quick_enough(resolution) && table_bytes(contract_, resolution) < kMostTableBytes;
}

bool Resolutions::quick_enough(const Resolution& resolution) const {
    return pass_seconds(contract_, resolution) < time_budget(resolution.grid->timeline()) &&
           resolution.blocks < blocks_for(kMostTerms);
}

}  // namespace quadhedge::detail
