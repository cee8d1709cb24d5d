#include "solvers/convolution/value_function.hpp"

#include <algorithm>
#include <utility>

#include "numerics/checks.hpp"
#include "numerics/threads.hpp"
#include "solvers/convolution/mixture.hpp"

namespace quadhedge::detail {
namespace {

/// Of the log price. The square root of a price this far away is still far from overflowing.
constexpr double kFurthest = 300;
/// If all dates' series take more than the first, those after date 0 are solved on first use, in
/// runs of the second. Each run starts again from maturity.
constexpr double kEagerBytes = 128e6, kRunBytes = 384e6;
/// The first of those under a peaked law, where date 0 shares little of the later dates' work.
constexpr double kPeakedEagerBytes = 1e6;
/// The same where the terms are compact, so that as many bytes take more work.
constexpr double kCompactEagerBytes = 64e6;
/// Of the series of date 0.
constexpr double kMostTerms = 1 << 21;
/// Of one date, over all its states.
constexpr double kMostStateTerms = 1 << 22;
/// Under a rough law no number of terms resolves a jump at the last dates.
constexpr double kMostLaterTerms = 1 << 19, kMostRoughTerms = 1 << 16;
/// The shares of the tolerance that go to the window's ends, and to the terms left out under a
/// rough law, where they are the main cost.
constexpr double kAliasingShare = 0.3, kRoughCutShare = 0.5;
/// That which interpolated terms may take.
constexpr double kResampledShare = 0.15;
/// A window whose edge still misses is doubled up to this factor, and then the miss is reported.
constexpr double kMostWidening = 8;
/// Of a spline's grid. Four keep its error below that of the series.
constexpr double kCellsPerTerm = 4;
/// Under a peaked law, the states that need this many times fewer cells get a table of their own.
constexpr double kTierRatio = 4, kLeastCells = 256;
constexpr const char* kLessWork = "use fewer steps or a looser tolerance";

/// At most `terms`, and few enough for the way back to `date` to take a bearable time.
double affordable(const Discretisation& grid, const DatedPayoffs& schedule,
                  const FourierBasis& basis, int date, double terms) {
    constexpr double kLeastTerms = 1024;
    if (terms <= kLeastTerms) return terms;
    const Timeline& timeline = grid.timeline();
    const DatedPayoff& next = schedule.payments[schedule.next(date)];
    const double steps = (grid.rough() ? schedule.last_date() : next.date) - date;
    const double allowed = time_budget(timeline);
    // The seconds that the payments' own series take, per block.
    const double own = (2e-6 + 2e-5 * (next.shape.high - next.shape.low) / basis.period) *
                       static_cast<double>(schedule.payments.size());
    const MarkovChain& chain = grid.chain();
    if (terms / kLanes * (own + block_seconds(chain, timeline, steps)) < allowed &&
        terms * chain.size() < kMostStateTerms)
        return terms;
    for (; terms > kLeastTerms; terms /= 1.2) {
        const double blocks = terms / kLanes;
        const double back = series_seconds(chain, timeline, steps, basis.spacing(), blocks);
        double stored = 0;
        for (int i = 0; i < chain.size(); ++i)
            stored += std::min(terms, chain.limit(i) / basis.spacing());
        if (blocks * own + back < allowed && stored < kMostStateTerms) break;
    }
    return terms;
}

bool same_state(const Stencils& stencils, std::size_t a, std::size_t b) {
    const double* weights = stencils.weights + a * stencils.width;
    return stencils.first[a] == stencils.first[b] &&
           std::equal(weights, weights + stencils.width, stencils.weights + b * stencils.width);
}

}  // namespace

ValueFunction::ValueFunction(std::shared_ptr<const Discretisation> grid, DatedPayoffs schedule,
                             double size)
    : grid_(std::move(grid)), schedule_(std::move(schedule)), tables_(last_date()) {
    magnitude_ = schedule_.magnitude(grid_->digital_size());
    steep_ = schedule_.steep(size, grid_->digital_size());
    // The hedge's weights have both signs, so their tails are an estimate, which the edge checks.
    for (double widening = 1;; widening *= 2) {
        expand(widening);
        sum_lines();
        expand_payments();
        if (!resample()) divide_dates();
        rounding_ = rounding_error() + (resampled_ ? resampled_->misses().start : 0);
        aliasing_ = edge_miss();
        // Where the series is cut short, a wider window would only blur it more.
        const double bearable = std::max(kAliasingShare * grid_->tolerance(0), cut_errors_[0]);
        if (!(aliasing_ > bearable) || widening >= kMostWidening) break;
    }
}

double ValueFunction::rounding_error() const {
    const Start start(*grid_);
    double value = 0, slope = 0;
    std::vector<Terms> buffer;
    for (int s = 0; s < start.width; ++s) {
        const Terms* terms = spectra(0).terms(0, start.first + s, buffer);
        for (std::size_t b = 0; b < spectra(0).blocks(0, start.first + s); ++b) {
            value += std::abs(start.shares[s]) * absolute_sum(terms[b].value);
            slope += std::abs(start.shares[s]) * absolute_sum(terms[b].slope);
        }
    }
    // γ C is a difference, which loses digits when the drift is large beside the volatility.
    const double loss = std::exp(grid_->weights().log_scale(1) - grid_->weights().log_scale(0));
    return rounding_share(grid_->timeline()) * loss *
           std::max(value / start.moments.gamma, kPositionShare * slope / start.moments.b);
}

void ValueFunction::expand(double widening) {
    const Discretisation& grid = *grid_;
    const auto [low, high] = schedule_.range();
    const double below = std::min(widening * grid.series_margins().rise, kFurthest);
    const double above = std::min(widening * grid.series_margins().fall, kFurthest);
    expansion_ = Expansion(
        grid.chain(), {low - below, high - low + below + above, Response::kDamping}, last_date());
    cut_errors_.clear();
    const double far = grid.cut_share(below);
    const double state_cut = kSmoothCutShare * far * grid.tolerance(0);
    expansion_.limits = StateLimits(grid, schedule_, basis().spacing(), state_cut);
    if (!steep_) expansion_.rounded_from = grid.rounded_from();
    const auto wanted = [&](int date, int expiry) {
        const double share =
            !grid.rough() ? kSmoothCutShare * far : kRoughCutShare * (date == 0 ? far : 1);
        return grid.errors().frequency(grid.like_date(date, expiry), share * grid.tolerance(date)) /
                   basis().spacing() +
               1;
    };
    for (int k = 0; k < last_date(); ++k) {
        const int expiry = schedule_.payments[schedule_.next(k)].date;
        const double most = k == 0 ? kMostTerms : grid.rough() ? kMostRoughTerms : kMostLaterTerms;
        // A taper leaves only the first half of the terms whole.
        const double whole = wanted(k, expiry);
        const double kept =
            affordable(grid, schedule_, basis(), k, std::min((grid.rough() ? 2 : 1) * whole, most));
        const bool tapered = grid.rough() || whole > kept;
        expansion_.blocks[k] = blocks_for(kept);
        // It depends on the expiry alone.
        const bool same_expiry = k > 0 && schedule_.next(k) == schedule_.next(k - 1);
        expansion_.passing[k] =
            same_expiry ? expansion_.passing[k - 1]
                        : std::min(expansion_.blocks[0],
                                   blocks_for(grid.rough() ? kInfinity : wanted(0, expiry)));
        const auto terms = static_cast<double>(expansion_.blocks[k] * kLanes);
        expansion_.tapers[k] = tapered ? 1 / terms : 0;
        cut_errors_.push_back(grid.errors().error(grid.like_date(k, expiry),
                                                  basis().spacing() * terms / (tapered ? 2 : 1)));
    }
}

void ValueFunction::sum_lines() {
    lines_.assign(schedule_.payments.size() + 1, {});
    for (std::size_t p = schedule_.payments.size(); p-- > 0;) {
        const DatedPayoff& payment = schedule_.payments[p];
        const auto plus = [&](const Line& own, const Line& later) {
            const Line line = grid_->deferred(own, payment.date);
            return Line{line.constant + later.constant, line.slope + later.slope};
        };
        lines_[p] = {plus(payment.shape.left, lines_[p + 1].left),
                     plus(payment.shape.inner(basis()), lines_[p + 1].inner),
                     plus(payment.shape.right, lines_[p + 1].right)};
    }
}

void ValueFunction::divide_dates() {
    const int steps = last_date();
    const double budget = grid_->timeline().memory_budget / 2;
    run_starts_ = {0};
    const auto all_bytes = [&] {
        double sum = 0;
        for (int k = 0; k < steps; ++k) sum += expansion_.bytes(k);
        return sum;
    };
    // Rounding is well within the tolerance, but it shows in differences of values, such as theta.
    // So only large series pay for it.
    expansion_.compact =
        !steep_ && all_bytes() > kCompactEagerBytes && grid_->may_round_terms(4 / basis().period);
    double bytes = all_bytes();
    const double most = grid_->peaked()      ? kPeakedEagerBytes
                        : expansion_.compact ? kCompactEagerBytes
                                             : kEagerBytes;
    const bool eager = bytes <= std::min(most, budget);
    for (int k = 1; k < steps && !eager; ++k) {
        const double more = expansion_.bytes(k);
        if (k == 1 || bytes + more > std::min(kRunBytes, budget))
            run_starts_.push_back(k), bytes = 0;
        bytes += more;
    }
    runs_ = std::vector<Lazy<Spectra>>(run_starts_.size());
    run_starts_.push_back(steps);
}

bool ValueFunction::resample() {
    resampled_.reset();
    const auto tapered = [](double taper) { return taper > 0; };
    if (steep_ || schedule_.payments.size() > 1 ||
        std::any_of(expansion_.tapers.begin(), expansion_.tapers.end(), tapered))
        return false;
    const auto response = grid_->response(last_date());
    if (!response) return false;
    ResampledSeries series(response, expansion_);
    const auto [worst, start] = series.misses();
    const double share = kResampledShare * magnitude_;
    if (!(start <= share * grid_->tolerance(0) && worst <= share * grid_->tolerance(last_date())))
        return false;
    for (int k = 1; k < last_date(); ++k) cut_errors_[k] += worst / magnitude_;
    take_memory(response->bytes());
    resampled_ = std::move(series);
    return true;
}

void ValueFunction::expand_payments() {
    bytes_ = 0;
    int before = 0;
    for (const auto& [date, shape] : schedule_.payments) {
        const std::size_t blocks = expansion_.most_blocks(std::exchange(before, date), date);
        take_memory(static_cast<double>(blocks * sizeof(Lanes)));
        expansion_.paid[date] = to_lanes(shape.series(basis(), blocks * kLanes));
    }
}

/// At the window's edge the series must meet the left line. Relative to the shape's own size.
double ValueFunction::edge_miss() const {
    const Start start(*grid_);
    const double x = basis().origin, root = std::exp(x / 2);
    const double series = spectra(0).sum(0, 0, start.first, start.width, start.shares).first;
    const double line = (lines(0).left.constant - lines(0).inner.constant) / root +
                        (lines(0).left.slope - lines(0).inner.slope) * root * grid_->forward(0);
    return std::max(std::abs(series / start.moments.gamma - line) - rounding_, 0.0) / magnitude_;
}

int ValueFunction::terms() const {
    return static_cast<int>(expansion_.most_blocks(0, last_date()) * kLanes);
}

void ValueFunction::take_memory(double bytes) const {
    require_memory(static_cast<double>(bytes_) + bytes, grid_->timeline().memory_budget,
                   "Convolution", kLessWork);
    bytes_ += static_cast<std::size_t>(bytes);
}

const SeriesByDate& ValueFunction::spectra(int date) const {
    if (resampled_) return *resampled_;
    const auto end = std::upper_bound(run_starts_.begin(), run_starts_.end(), date);
    return runs_[end - run_starts_.begin() - 1].get([&] {
        double bytes = 0;
        for (int k = end[-1]; k < *end; ++k) bytes += expansion_.bytes(k);
        take_memory(bytes);
        return Spectra(*grid_, expansion_, end[-1], *end);
    });
}

std::vector<ValueFunction::Tier> ValueFunction::tiers(int date) const {
    const auto cells = [&](std::size_t blocks) {
        return std::max(kCellsPerTerm * kLanes * static_cast<double>(blocks), kLeastCells);
    };
    const int states = grid_->chain().size(), width = grid_->chain().width();
    std::vector<Tier> all;
    all.push_back({0, states, RealFft::size_for(cells(expansion_.blocks[date])), {}});
    for (int i = 1; grid_->peaked() && i <= states - width; ++i) {
        const double needed = cells(expansion_.limits.at(date)[i]);
        if (kTierRatio * needed > all.back().cells) continue;
        all.back().last = i + width - 1;
        all.push_back({i, states, RealFft::size_for(needed), {}});
    }
    return all;
}

double ValueFunction::table_bytes(int date) const {
    double bytes = 0;
    for (const Tier& tier : tiers(date))
        bytes += 2.0 * sizeof(double) * tier.cells * (tier.last - tier.first);
    return bytes;
}

const std::vector<ValueFunction::Tier>& ValueFunction::table(int date) const {
    return tables_[date].get([&] {
        const SeriesByDate& source = spectra(date);
        take_memory(table_bytes(date));
        std::vector<Tier> all = tiers(date);
        std::vector<Terms> widened;
        for (auto& [first, last, cells, splines] : all) {
            const RealFft fft(cells);
            // These series hold a wave and its conjugate in one term.
            std::vector<double> factors =
                spline_factors(source.blocks(date, first) * kLanes, cells);
            for (std::size_t j = 1; j < factors.size(); ++j) factors[j] /= 2;
            splines = SplineTable(cells, last - first, false);
            for (int i = first; i < last; ++i) {
                const Terms* terms = source.terms(date, i, widened);
                splines.write(i - first, fft, {&terms->value, &terms->slope}, 2,
                              source.blocks(date, i), factors.data(), 1);
            }
        }
        return all;
    });
}

void ValueFunction::prepare() const {
    const int steps = last_date();
    double bytes = 0;
    for (int k = 0; k < steps; ++k)
        bytes += (resampled_ ? 0 : expansion_.bytes(k)) + table_bytes(k);
    require_memory(bytes, grid_->timeline().memory_budget, "simulating this hedge", kLessWork);
    for (std::size_t run = 0; run < runs_.size(); ++run) spectra(run_starts_[run]);
    parallel_for(steps, 1e-9 * bytes, [&](std::size_t k) { table(static_cast<int>(k)); });
}

void ValueFunction::read(int date, bool bulk, std::size_t count, double* turns,
                         const Stencils& stencils, double* value, double* slope) const {
    if (bulk) {
        const std::vector<Tier>& all = table(date);
        if (all.size() == 1) {
            for (std::size_t i = 0; i < count; ++i) turns[i] *= all[0].cells;
            return all[0].splines.read(0, count, turns, stencils, value, slope);
        }
        for (std::size_t i = 0, at = 0; i < count; ++i, at += stencils.step) {
            auto tier = all.rbegin();
            while (tier->first > stencils.first[at]) ++tier;
            const int first = stencils.first[at] - tier->first;
            turns[i] *= tier->cells;
            tier->splines.read(0, 1, turns + i,
                               {stencils.width, 0, &first, stencils.weights + at * stencils.width},
                               value + i, slope + i);
        }
        return;
    }
    const SeriesByDate& source = spectra(date);
    for (std::size_t i = 0; i < count; ++i) {
        const std::size_t at = i * stencils.step;
        // All paths start at one point, where the series is longest.
        if (i > 0 && turns[i] == turns[i - 1] && same_state(stencils, at, at - stencils.step)) {
            value[i] = value[i - 1], slope[i] = slope[i - 1];
            continue;
        }
        std::tie(value[i], slope[i]) =
            source.sum(date, turns[i], stencils.first[at], stencils.width,
                       stencils.weights + at * stencils.width);
    }
}

bool ValueFunction::accurate_at(int date) const {
    const double later = grid_->tolerance(grid_->timeline().steps);
    if (date >= last_date()) return true;
    const int like = grid_->like_date(date, schedule_.payments[schedule_.next(date)].date);
    return cut_errors_[date] + grid_->errors().state_error(like) + aliasing_ <= later;
}

double ValueFunction::error(double x, double size) const {
    const double turns = (x - basis().origin) / basis().period;
    double state_error = 0;
    bool single_knots = true;
    for (const auto& [date, shape] : schedule_.payments) {
        state_error = std::max(state_error, grid_->errors().start_error(grid_->like_date(0, date)));
        single_knots = single_knots && shape.panels.empty();
    }
    const double everywhere = size * (state_error + aliasing_);
    if (!(turns >= 0 && turns <= 1)) return size * aliasing_;
    const double root = std::exp(x / 2);
    double cut = cut_errors_[0] * (single_knots ? root * magnitude_ : size);
    if (cut > 0.6 * size * grid_->tolerance(0)) {
        // That bound holds at a kink or a jump. Elsewhere the tapered series converges much faster.
        const Start start(*grid_);
        const auto terms = static_cast<double>(expansion_.blocks[0] * kLanes);
        const auto sum = [&](double offset, double taper) {
            return spectra(0).sum(0, turns + offset / terms, start.first, start.width, start.shares,
                                  taper / terms);
        };
        // Exactly at a jump every taper gives the midpoint, so the second look is just beside it.
        double change = 0;
        for (const auto& [offset, taper] : {std::pair(0.0, 2.0), std::pair(0.4, 2.7)}) {
            const auto whole = sum(offset, 0), part = sum(offset, taper);
            const double value = (whole.first - part.first) / start.moments.gamma;
            const double slope = whole.second - part.second - start.moments.m * value;
            change = std::max(
                {change, std::abs(value), kPositionShare * std::abs(slope) / start.moments.b});
        }
        cut = std::min(cut, change * root);
    }
    return everywhere + cut + rounding_ * root;
}

}  // namespace quadhedge::detail
