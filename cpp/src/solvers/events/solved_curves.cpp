#include "solvers/events/solved_curves.hpp"

#include <algorithm>
#include <utility>

#include "kernels/elementary.hpp"
#include "numerics/checks.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail {
namespace {

/// A round's error is at most this share of its distance from the round before.
/// The kinks of exercise between the states lose a factor of 2.5 or more from level to level.
constexpr double kSmoothShare = 0.3, kKinkedShare = 0.7, kRoughShare = 1;
/// A pass that takes less than this aims at a share of the tolerance where two rounds can agree by
/// chance: under a rough law, and with kinks between the states.
constexpr double kCheapSeconds = 0.005, kCheapRoughShare = 0.01, kCheapKinkedShare = 0.2;
/// With a smaller chance of exercise on date 1, the series of date 0 has no cusp to speak of.
constexpr double kRareExercise = 1e-5;
/// A rule for the first step that resolves so many radians misses the kink of exercise by about the
/// first over their square. It aims at the second's share of the tolerance.
constexpr double kKinkError = 1e-4, kMoveShare = 0.03, kLeastRadians = 20, kMostRadians = 600;
/// After date 0 a series may leave this many tolerances beside a jump.
constexpr double kLaterTolerances = 100;
/// Of the mean square error. An rmse below the share kLeastRmse of the size counts as zero.
constexpr double kRiskTolerance = 1e-3, kLeastRmse = 1e-5;
/// A pass that takes longer is dear.
constexpr double kDearSeconds = 0.05;

/// The results of a pass at each resolution. With one state a pass has little work for a second
/// thread, so they then run side by side.
std::vector<PassResult> passes(const Contract& contract, const std::vector<Resolution>& resolutions,
                               Keep keep) {
    double seconds = 0;
    for (const Resolution& at : resolutions) {
        const double waves =
            static_cast<double>(at.blocks * sizeof(Entry)) * at.grid->chain().entries();
        require_memory(waves + table_bytes(contract, at) / contract.expiry(),
                       at.grid->timeline().memory_budget, "this contract",
                       "use a looser tolerance");
        if (at.grid->chain().size() == 1) seconds += pass_seconds(contract, at);
    }
    std::vector<PassResult> results(resolutions.size());
    const auto run = [&](std::size_t i) {
        results[i] = backward_pass(contract, resolutions[i], keep);
    };
    if (seconds > 0 && results.size() > 1) {
        parallel_for(results.size(), seconds, run);
    } else {
        for (std::size_t i = 0; i < results.size(); ++i) run(i);
    }
    return results;
}

}  // namespace

SolvedCurves::SolvedCurves(std::shared_ptr<const ChainLevels> chains, Sharers sharers)
    : sharers_(std::move(sharers)),
      rounds_(std::move(chains), sharers_),
      truncated_(rounds_.truncated()),
      errors_(sharers_.size()) {
    const double radians = std::clamp(std::sqrt(kKinkError / (kMoveShare * rounds_.tolerance())),
                                      kLeastRadians, kMostRadians);
    if (rounds_.kinked()) move_ = first_move(rounds_.chains().usual().problem(), radians);
    Resolution coarse{};
    Tables coarse_table;
    std::vector<double> changes(sharers_.size(), kInfinity);
    fine_ = rounds_[0];
    // A series that is not complete always needs a second round.
    std::vector<PassResult> results =
        passes(*sharers_[0], fine_.complete ? std::vector{fine_} : std::vector{fine_, rounds_[1]},
               Keep::first_dates);
    for (;; ++round_) {
        PassResult result = std::move(
            round_ < 2 ? results[round_] : passes(*sharers_[0], {fine_}, Keep::first_dates)[0]);
        first_ = std::move(result.dates);
        truncated_ = truncated_ || result.truncated;
        const double share = round_ > 0 && rounds_.sketch(round_ - 1) ? kRoughShare
                             : rounds_.kinked()                       ? kKinkedShare
                                                                      : kSmoothShare;
        double excess = 0;
        for (std::size_t i = 0; i < sharers_.size(); ++i) {
            const double allowed = rounds_.tolerance() * sharers_[i]->size();
            const double before = std::exchange(
                changes[i], round_ > 0 ? distance(*sharers_[i], coarse, coarse_table) : kInfinity);
            // Under a rough law one small change can be chance, so the one before counts too.
            errors_[i] = fine_.complete   ? kGridShare * allowed
                         : grid().rough() ? std::max(changes[i], before / square(kRoughGrowth))
                                          : share * changes[i];
            if (errors_[i] > 0) excess = std::max(excess, errors_[i] / allowed);
        }
        const double aim = grid().rough()     ? kCheapRoughShare
                           : rounds_.kinked() ? kCheapKinkedShare
                                              : 1;
        if (excess <= (pass_seconds(*sharers_[0], fine_) < kCheapSeconds ? aim : 1)) break;
        // A longer series alone cannot mend what the last chain leaves.
        if (rounds_.kinked() && excess <= 1 && rounds_.chains().nearest(round_ + 1) <= round_)
            break;
        const Resolution finer = rounds_[round_ + 1];
        if (std::isfinite(excess) && !rounds_.affordable(finer)) break;
        coarse_table = std::move(first_);
        coarse = std::exchange(fine_, finer);
    }
    add_state_errors();
    for (std::size_t i = 0; i < sharers_.size(); ++i)
        if (starts_.emplace_back(first_step(*sharers_[i], fine_, first_)))
            errors_[i] += kKinkError / square(radians) * sharers_[i]->size();
    // The last chain has shown that the one before is about as good, in half the time.
    later_ = rounds_.for_all_states(round_, fine_.lean ? std::max(round_ - 1, 1) : round_);
}

void SolvedCurves::add_state_errors() {
    const ChainLevels& chains = rounds_.chains();
    const int level = chains.nearest(round_);
    if (chains.exact() || level == round_) return;
    const Resolution coarse = rounds_.on_level(round_, level - 1);
    const PassResult result = backward_pass(*sharers_[0], coarse, Keep::first_dates);
    for (std::size_t i = 0; i < sharers_.size(); ++i)
        errors_[i] += (rounds_.kinked() ? kKinkedShare : kSmoothShare) *
                      distance(*sharers_[i], coarse, result.dates);
}

const DateTable& SolvedCurves::table(int date) const {
    return tables_.get([&] {
        require_memory(table_bytes(*sharers_[0], later_), grid().timeline().memory_budget,
                       "following this contract after date 0",
                       "use fewer steps or a looser tolerance");
        return backward_pass(*sharers_[0], later_, Keep::all_dates).dates;
    })[date];
}

bool SolvedCurves::accurate_at(int date) const {
    if (date >= sharers_[0]->expiry() || fine_.complete) return true;
    const Contract& contract = *sharers_[0];
    double weight = 0;
    for (const Reading& reading : first_readings(contract, grid().timeline().spot[0]))
        weight += std::abs(reading.weight);
    return weight * (date == 0 ? first_[0] : table(date)).unresolved <=
           kLaterTolerances * rounds_.tolerance() * contract.size();
}

std::size_t SolvedCurves::place_of(const Contract& contract) const {
    return std::find(sharers_.begin(), sharers_.end(), &contract) - sharers_.begin();
}

void SolvedCurves::add(const Contract& contract, double factor, LocatedStates& points,
                       Memories memories, Sums& sums) const {
    const Query& at = points.chunk();
    const std::vector<double>& start = grid().timeline().state;
    if (at.step >= contract.expiry()) return;
    const bool from_start =
        at.step == 0 && at.state_stride == 0 && std::equal(start.begin(), start.end(), at.state);
    if (!from_start && !(at.step == 0 && later_.period == fine_.period))
        return read(contract, factor, later_, table(at.step), points, memories, sums);
    const std::optional<Worth>& exact = starts_[place_of(contract)];
    if (!from_start || !exact)
        return read(contract, factor, fine_, first_[0], points, memories, sums);
    Sums own;
    read(contract, 1, fine_, first_[0], points, memories, own);
    for (std::size_t i = 0; i < at.count; ++i) {
        const bool here = at.spot[i] == grid().timeline().spot[0];
        sums.value[i] += factor * (here ? exact->value : own.value[i]);
        sums.stake[i] += factor * (here ? exact->stake : own.stake[i]);
    }
    sums.outside = std::max(sums.outside, own.outside);
}

// Where the return sets the next state, the path of the two can graze the boundary of exercise. The
// value then has a cusp, which a series smooths over. Any later step averages that out, but the
// first position would keep it. So that step is taken again, outcome by outcome.
std::optional<SolvedCurves::Worth> SolvedCurves::first_step(const Contract& contract,
                                                            const Resolution& at,
                                                            const Tables& tables) const {
    if (tables.size() < 2 || !contract.acts(1)) return {};
    const Timeline& timeline = grid().timeline();
    const double start = contract.start(timeline.spot[0]),
                 excess = at.grid->weights().hedged(0).excess;
    const double carried = timeline.spot[0] * std::exp(timeline.carry(0, 0));
    const double scale = contract.reading(0, 1, start).scale;
    std::vector<double> spot;
    double chance = 0;
    for (std::size_t q = 0; q < move_.y.size(); ++q) {
        spot.push_back(carried * std::exp(move_.y[q]));
        if (tables[1].exercised.contains(spot[q] / scale)) chance += move_.probability[q];
    }
    if (chance < kRareExercise) return {};
    double mass = 0, m = 0, b = 0, plain = 0, a = 0;
    const Query all{1, spot.size(), spot.data(), move_.next.data(), 1};
    const std::size_t room = LocatedStates::room(*at.grid, all);
    for (std::size_t from = 0; from < all.count; from += room) {
        const std::size_t count = std::min(room, all.count - from);
        LocatedStates points(all.part(from, count, 1));
        double memory[kPositionChunk], kept[kPositionChunk], paid[kPositionChunk];
        Sums before, after;
        read(contract, 1, at, tables[1], points, {&start, 0}, before);
        for (std::size_t i = 0; i < count; ++i) {
            memory[i] = start;
            kept[i] =
                tables[1].exercised.contains(spot[from + i] / scale) ? before.value[i] : kInfinity;
        }
        contract.observe(1, {count, &spot[from], kept, memory, 1}, paid);
        read(contract, 1, at, tables[1], points, {memory, 1}, after);
        points.locate(*at.grid);
        for (std::size_t i = 0; i < count; ++i) {
            const double weight = move_.probability[from + i] / points.by_gamma[i];
            const double gain = (1 + excess) * spot[from + i] / carried - 1;
            const double value = timeline.discount(1) * (paid[i] + after.value[i]);
            mass += weight, m += weight * gain, b += weight * gain * gain;
            plain += weight * value, a += weight * gain * value;
        }
    }
    const double rho = m / b, value = (plain - rho * a) / (mass - rho * m);
    return Worth{value, a / b - rho * value};
}

double SolvedCurves::distance(const Contract& contract, const Resolution& coarse,
                              const Tables& tables) const {
    const Timeline& timeline = grid().timeline();
    // Exactly on a jump every series gives its middle, so under a rough law the second look is one
    // cell beside the spot.
    const double memory = contract.start(timeline.spot[0]);
    const double spots[] = {timeline.spot[0],
                            timeline.spot[0] * std::exp(fine_.period / first_[0].splines.cells())};
    LocatedStates points({0, grid().rough() ? 2U : 1U, spots, timeline.state.data(), 0});
    Sums sums;
    const auto add_round = [&](double sign, const Resolution& at, const Tables& own) {
        const std::optional<Worth> exact = first_step(contract, at, own);
        if (!exact) return read(contract, sign, at, own[0], points, {&memory, 0}, sums);
        sums.value[0] += sign * exact->value, sums.stake[0] += sign * exact->stake;
    };
    add_round(1, fine_, first_), add_round(-1, coarse, tables);
    const double *value = sums.value, *stake = sums.stake;
    const double largest =
        std::max({std::abs(value[0]), std::abs(value[1]), kPositionShare * std::abs(stake[0]),
                  kPositionShare * std::abs(stake[1])});
    if (!std::isfinite(largest))
        fail(
            "the grid cannot resolve this contract under this model, whose returns are too wild: "
            "lower its volatility, its drift or the maturity");
    return largest;
}

void SolvedCurves::read(const Contract& contract, double factor, const Resolution& at,
                        const DateTable& table, LocatedStates& points, Memories memories,
                        Sums& sums) const {
    const int date = points.chunk().step;
    const std::size_t count = points.chunk().count;
    const double* spot = points.chunk().spot;
    const double wildest =
        rounds_.wildest(date) + std::expm1(grid().timeline().jump_variance(date + 1));
    const double lowest = rounds_.lowest_price(date);
    const double origin = at.origin - at.grid->carry(date),
                 density = table.splines.cells() / at.period;
    const Recalled recalled(contract, date, count, memories);
    recalled.add_lines(factor, spot, sums.value, sums.stake);
    for (int index = 0; index < contract.readings(); ++index) {
        const Recalled::Chosen chosen = recalled.choose(index, spot);
        if (chosen.count == 0) continue;
        double y[kPositionChunk], place[kPositionChunk], size[kPositionChunk],
            value[kPositionChunk], slope[kPositionChunk];
        points.locate(*at.grid);
        elementary_kernels().log(chosen.count, chosen.level, y);
        for (std::size_t n = 0; n < chosen.count; ++n) {
            const double x = std::min(std::max(y[n] - origin, 0.0), at.period);
            place[n] = x * density, size[n] = at.damping * x;
        }
        elementary_kernels().exp(chosen.count, size, size);
        Stencils stencils = points.stencils;
        stencils.chosen = chosen.point;
        table.splines.read(table.places[chosen.curve] * at.grid->chain().size(), chosen.count,
                           place, stencils, value, slope);
        const DateTable::Lines& lines = table.lines[chosen.curve];
        std::size_t far = 0;
        for (std::size_t n = 0; n < chosen.count; ++n) {
            const int i = chosen.point[n];
            const double weight = factor * chosen.weight[n], level = chosen.level[n];
            const bool inside = y[n] >= origin && y[n] <= origin + at.period;
            const Line& line = inside ? lines.inner : y[n] < origin ? lines.left : lines.right;
            const double worth = inside ? size[n] * value[n] * points.by_gamma[i] : 0;
            const double held =
                inside ? size[n] * slope[n] * points.by_b[i] - points.rho[i] * worth : 0;
            sums.value[i] += weight * (line(level) + worth);
            sums.stake[i] += weight * (line.slope * level + held);
            // B / γ is about the variance of the next step.
            far += (truncated_ && !rounds_.reaches(y[n])) || spot[i] < lowest ||
                   points.by_gamma[i] > wildest * points.by_b[i];
        }
        sums.outside = std::max({sums.outside, points.outside, far});
    }
}

void SolvedCurves::going_on(const Contract& contract, const Query& chunk, Memories memories,
                            double* out) const {
    std::fill_n(out, chunk.count, chunk.step < contract.expiry() ? kInfinity : 0);
    if (chunk.step >= contract.expiry()) return;
    const Recalled recalled(contract, chunk.step, chunk.count, memories);
    const Recalled::Chosen alive = recalled.choose(0, chunk.spot);
    if (alive.count == 0) return;
    const bool decides = chunk.step > 0 && contract.acts(chunk.step);
    const Stretches* exercised = decides ? &table(chunk.step).exercised : nullptr;
    int kept[kPositionChunk];
    std::size_t count = 0;
    for (std::size_t n = 0; n < alive.count; ++n) {
        kept[count] = static_cast<int>(n);
        count += !exercised || exercised->contains(alive.level[n]);
    }
    if (count == 0) return;
    // A state has no more numbers than its stencil, for which a chunk has room.
    double spot[kPositionChunk], memory[kPositionChunk], states[LocatedStates::kMostWeights];
    Sums sums;
    for (std::size_t k = 0; k < count; ++k) {
        const int i = alive.point[kept[k]];
        spot[k] = chunk.spot[i], memory[k] = memories[i];
        for (std::size_t s = 0; s < chunk.state_stride; ++s)
            states[k * chunk.state_stride + s] = chunk.state[i * chunk.state_stride + s];
        sums.value[k] = fine_.noise * alive.weight[kept[k]];
    }
    LocatedStates points(
        {chunk.step, count, spot, chunk.state_stride ? states : chunk.state, chunk.state_stride});
    add(contract, 1, points, {memory, 1}, sums);
    for (std::size_t k = 0; k < count; ++k) out[alive.point[kept[k]]] = sums.value[k];
}

std::optional<Risk> SolvedCurves::risk(const Contract& contract) const {
    const Timeline& timeline = grid().timeline();
    const Reading reading = first_readings(contract, timeline.spot[0])[0];
    double rounding = 0;
    const auto mean_square = [&](const Resolution& at, const PassResult& result) {
        const Axis axis{at.origin - at.grid->carry(0), at.period / at.cells(), at.cells(), nullptr};
        const Interpolation point(axis, std::log(timeline.spot[0] / reading.scale));
        if (!point.inside()) return 0.0;
        const Start start(*at.grid);
        // From probabilities of the states, the spread of their values is a risk too.
        double u = 0, w = 0, largest = 0;
        for (int s = 0; s < start.width; ++s) {
            const Curve& curve = result.start[start.first + s][reading.curve];
            const double gamma = start.shares[s] * at.grid->weights().gamma(0)[start.first + s];
            const double value = point(curve.value.data());
            u += gamma * value, w += gamma * (point(curve.risk.data()) + square(value));
            largest = std::max(largest, square(value));
        }
        const double scale = square(reading.weight) * std::exp(at.grid->weights().log_scale(0));
        rounding = rounding_share(timeline) * scale * largest;
        return scale * (w - square(u) / start.moments.gamma);
    };
    const double least = square(kLeastRmse * contract.size() * std::min(1.0, 50 * grid().spread()));
    // The risk hardly feels the kinks for which the price took further rounds. It needs far fewer
    // digits too, so where a pass is dear it starts from shorter series than the first round's.
    // That is only safe if the price settled at once: slow series can agree by chance.
    int first = round_;
    if (!grid().rough() && !rounds_.sketch(0)) {
        if (rounds_.kinked()) {
            first = 1;
        } else if (round_ == 1 && pass_seconds(contract, fine_) > kDearSeconds) {
            first = -1;
        }
    }
    const auto resolution = [&](int round) {
        return rounds_.on_level(round, round < first ? std::max(round, 0) : std::max(round, 1));
    };
    const std::vector<Resolution> last =
        fine_.complete ? std::vector{fine_} : std::vector{resolution(first), resolution(first - 1)};
    const std::vector<PassResult> results = passes(contract, last, Keep::risk);
    Risk risk{mean_square(last[0], results[0]), {}, {}};
    const auto allowed = [&] { return std::max(kRiskTolerance * risk.mean_square, least); };
    // A strike that no path gets to can still lie in the window's margin, and leave its noise.
    if (rounds_.truncated() && std::abs(risk.mean_square) < least) return Risk{};
    if (rounding > allowed()) return {};
    if (fine_.complete) return risk;
    double before = mean_square(last[1], results[1]), error = 0;
    for (int round = first + 1;; ++round) {
        error = (grid().rough() ? kRoughShare : kSmoothShare) * std::abs(risk.mean_square - before);
        if (error <= allowed()) return risk;
        const Resolution finer = resolution(round);
        if (!rounds_.quick_enough(finer)) break;
        before = std::exchange(risk.mean_square,
                               mean_square(finer, passes(contract, {finer}, Keep::risk)[0]));
    }
    const double root = std::sqrt(std::max(risk.mean_square, 0.0));
    risk.warning = text(
        "rmse may be off by ", roughly(std::sqrt(root * root + error) - root),
        ": the grid cannot resolve this contract under this model; measure the error with compare");
    return risk;
}

}  // namespace quadhedge::detail
