#include "solvers/events/solved_curves.hpp"

#include <algorithm>
#include <utility>

#include "kernels/elementary.hpp"
#include "numerics/checks.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail {
namespace {

/// A round's error is at most this share of its distance from the round before.
constexpr double kSmoothShare = 0.3, kRoughShare = 1;
/// Under a rough law a pass that takes less than this aims at this share of the tolerance.
constexpr double kCheapSeconds = 0.005, kCheapShare = 0.01;
/// After date 0 a series may leave this many tolerances beside a jump.
constexpr double kLaterTolerances = 100;
/// Of the mean square error. An rmse below the share kLeastRmse of the size counts as zero.
constexpr double kRiskTolerance = 1e-3, kLeastRmse = 1e-5;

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
    // Exercise leaves a kink between the states, which a finer chain resolves only slowly.
    const bool kinked = sharers_[0]->exercisable() && !rounds_.exact();
    Resolution coarse{};
    DateTable coarse_table;
    std::vector<double> changes(sharers_.size(), kInfinity);
    fine_ = rounds_[0];
    // A series that is not complete always needs a second round.
    std::vector<PassResult> results =
        passes(*sharers_[0], fine_.complete ? std::vector{fine_} : std::vector{fine_, rounds_[1]},
               Keep::first_date);
    for (;; ++round_) {
        PassResult result = std::move(
            round_ < 2 ? results[round_] : passes(*sharers_[0], {fine_}, Keep::first_date)[0]);
        first_ = std::move(result.dates[0]);
        truncated_ = truncated_ || result.truncated;
        double excess = 0;
        for (std::size_t i = 0; i < sharers_.size(); ++i) {
            const double allowed = rounds_.tolerance() * sharers_[i]->size();
            const double before = std::exchange(
                changes[i], round_ > 0 ? distance(*sharers_[i], coarse, coarse_table) : kInfinity);
            // Under a rough law one small change can be chance, so the one before counts too.
            errors_[i] = fine_.complete   ? kGridShare * allowed
                         : grid().rough() ? std::max(changes[i], before / square(kRoughGrowth))
                                          : (kinked ? kRoughShare : kSmoothShare) * changes[i];
            if (errors_[i] > 0) excess = std::max(excess, errors_[i] / allowed);
        }
        const bool cheap = grid().rough() && pass_seconds(*sharers_[0], fine_) < kCheapSeconds;
        if (excess <= (cheap ? kCheapShare : 1)) break;
        const Resolution finer = rounds_[round_ + 1];
        if (std::isfinite(excess) && !rounds_.affordable(finer)) break;
        coarse_table = std::move(first_);
        coarse = std::exchange(fine_, finer);
    }
    later_ = rounds_.for_all_states(round_);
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
    return weight * (date == 0 ? first_ : table(date)).unresolved <=
           kLaterTolerances * rounds_.tolerance() * contract.size();
}

double SolvedCurves::error(const Contract& contract) const {
    return errors_[std::find(sharers_.begin(), sharers_.end(), &contract) - sharers_.begin()];
}

void SolvedCurves::add(const Contract& contract, double factor, LocatedStates& points,
                       Memories memories, Sums& sums) const {
    const Query& at = points.chunk();
    const std::vector<double>& start = grid().timeline().state;
    if (at.step >= contract.expiry()) return;
    const bool solved =
        at.step == 0 &&
        (later_.period == fine_.period ||
         (at.state_stride == 0 && std::equal(start.begin(), start.end(), at.state)));
    read(contract, factor, solved ? fine_ : later_, solved ? first_ : table(at.step), points,
         memories, sums);
}

double SolvedCurves::distance(const Contract& contract, const Resolution& coarse,
                              const DateTable& table) const {
    const Timeline& timeline = grid().timeline();
    // Exactly on a jump every series gives its middle, so under a rough law the second look is one
    // cell beside the spot.
    const double memory = contract.start(timeline.spot[0]);
    const double spots[] = {timeline.spot[0],
                            timeline.spot[0] * std::exp(fine_.period / fine_.cells)};
    LocatedStates points({0, grid().rough() ? 2U : 1U, spots, timeline.state.data(), 0});
    Sums sums;
    read(contract, 1, fine_, first_, points, {&memory, 0}, sums);
    read(contract, -1, coarse, table, points, {&memory, 0}, sums);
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
    const std::size_t count = points.chunk().count, stride = at.cells + kSplineOrder;
    const double* spot = points.chunk().spot;
    const double wildest =
        rounds_.wildest(date) + std::expm1(grid().timeline().jump_variance(date + 1));
    const double lowest = rounds_.lowest_price(date);
    for (std::size_t i = 0; i < count; ++i) {
        const Line line = contract.line(date, memories[i]);
        sums.value[i] += factor * line(spot[i]);
        sums.stake[i] += factor * line.slope * spot[i];
    }
    for (int index = 0; index < contract.readings(); ++index) {
        double weight[kPositionChunk], level[kPositionChunk], y[kPositionChunk],
            place[kPositionChunk], size[kPositionChunk], value[kPositionChunk],
            slope[kPositionChunk];
        int curve = -1;
        for (std::size_t i = 0; i < count; ++i) {
            const Reading reading = contract.reading(index, date, memories[i]);
            weight[i] = factor * reading.weight, level[i] = spot[i] / reading.scale;
            if (reading.weight != 0) curve = reading.curve;
        }
        if (curve < 0) continue;
        points.locate(*at.grid);
        elementary_kernels().log(count, level, y);
        const double origin = at.origin - at.grid->carry(date), density = at.cells / at.period;
        for (std::size_t i = 0; i < count; ++i) {
            const double x = std::clamp(y[i] - origin, 0.0, at.period);
            place[i] = x * density, size[i] = at.damping * x;
        }
        elementary_kernels().exp(count, size, size);
        const double* splines = &table.splines[2 * stride * at.grid->chain().size() * curve];
        series_kernels().spline(count, place, points.stencils, splines, stride, value, slope);
        const DateTable::Lines& lines = table.lines[curve];
        std::size_t far = 0;
        for (std::size_t i = 0; i < count; ++i) {
            if (weight[i] == 0) continue;
            const bool inside = y[i] >= origin && y[i] <= origin + at.period;
            const Line& line = inside ? lines.inner : y[i] < origin ? lines.left : lines.right;
            const double worth = inside ? size[i] * value[i] * points.by_gamma[i] : 0;
            const double held =
                inside ? size[i] * slope[i] * points.by_b[i] - points.rho[i] * worth : 0;
            sums.value[i] += weight[i] * (line(level[i]) + worth);
            sums.stake[i] += weight[i] * (line.slope * level[i] + held);
            // B / γ is about the variance of the next step.
            far += (truncated_ && !rounds_.reaches(y[i])) || spot[i] < lowest ||
                   points.by_gamma[i] > wildest * points.by_b[i];
        }
        sums.outside = std::max({sums.outside, points.outside, far});
    }
}

std::optional<Risk> SolvedCurves::risk(const Contract& contract) const {
    const Timeline& timeline = grid().timeline();
    const Reading reading = first_readings(contract, timeline.spot[0])[0];
    double rounding = 0;
    const auto mean_square = [&](const Resolution& at, const PassResult& result) {
        const Axis axis{at.origin - at.grid->carry(0), at.period / at.cells, at.cells, nullptr};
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
    const std::vector<Resolution> last =
        fine_.complete ? std::vector{fine_} : std::vector{fine_, rounds_[round_ - 1]};
    const std::vector<PassResult> results = passes(contract, last, Keep::risk);
    Risk risk{mean_square(fine_, results[0]), {}, {}};
    const auto allowed = [&] { return std::max(kRiskTolerance * risk.mean_square, least); };
    if (rounding > allowed()) return {};
    if (fine_.complete) return risk;
    double before = mean_square(last[1], results[1]), error = 0;
    for (int round = round_ + 1;; ++round) {
        error = (grid().rough() ? kRoughShare : kSmoothShare) * std::abs(risk.mean_square - before);
        if (error <= allowed()) return risk;
        const Resolution finer = rounds_[round];
        if (!rounds_.affordable(finer)) break;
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
