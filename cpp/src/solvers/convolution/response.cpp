#include "solvers/convolution/response.hpp"

#include <algorithm>

#include "numerics/chebyshev.hpp"
#include "numerics/prefetch.hpp"
#include "numerics/threads.hpp"
#include "solvers/convolution/mixture.hpp"

namespace quadhedge::detail {
namespace {

/// The first interval spans these radians over the tails' bounds. The later ones span two octaves
/// up to the second, in radians per deviation at maturity, and then one. One that misses is halved.
constexpr double kOpeningRadians = 36, kWideRadians = 1.6;
/// Past these, evenly spaced frequencies are about as quick, or can be solved on first use.
constexpr std::size_t kMostIntervals = 40;
constexpr double kMostResponseBytes = 128e6;
/// Rounding shows in differences of values, such as theta, so only large responses pay for it.
constexpr double kCompactResponseBytes = 16e6;
/// The share of the tolerance that one interval's interpolation may take.
constexpr double kIntervalShare = 0.04;

/// The weights of the values at Chebyshev's points in the last two coefficients of their series.
struct LastCoefficients {
    LastCoefficients() {
        for (int n = 0; n < 2; ++n)
            for (int p = 0; p < kSamples; ++p)
                weights[n][p / kLanes][p % kLanes] =
                    2.0 / kSamples *
                    std::cos((kSamples - 1 - n) * ChebyshevPoints<kSamples>::angle(p));
    }

    /// About the error of interpolating the value, or a tenth of the position if that is larger.
    double error(const Terms* points, const Moments& moments) const {
        double sum = 0;
        for (const auto& halves : weights) {
            const auto coefficient = [&](const Lanes Terms::* series) {
                const auto dot = [&](const double* first, const double* second) {
                    return (halves[0] * ByLane::Map(first) + halves[1] * ByLane::Map(second)).sum();
                };
                const Lanes &first = points[0].*series, &second = points[1].*series;
                return Complex(dot(first.re, second.re), dot(first.im, second.im));
            };
            const Complex value = coefficient(&Terms::value) / moments.gamma;
            const Complex position = (coefficient(&Terms::slope) - moments.m * value) / moments.b;
            sum += std::sqrt(std::max(std::norm(value), std::norm(kPositionShare * position)));
        }
        return sum / 2;
    }

    ByLane weights[2][2];
};

Misses misses_of(const Response::Interval& interval, const Discretisation& grid, int expiry) {
    static const LastCoefficients last;
    const Weights& weights = grid.weights();
    const auto stage = [&](int date) { return grid.errors().stage(grid.like_date(date, expiry)); };
    const double one = 1;
    Terms points[2];
    Misses found;
    for (int k = 0; k < expiry; ++k) {
        if (k > 0 && k + 1 < expiry && stage(k) == stage(k + 1)) continue;
        const auto [first, end] = grid.chain().core();
        for (int i = first; i < std::min(end, interval.states(k)); ++i) {
            const double error =
                last.error(interval.points(k, i, points), mix(weights, k, i, 1, &one));
            if (!(error <= found.worst)) found.worst = std::isnan(error) ? kInfinity : error;
        }
    }
    if (const Start start(grid); interval.mix(0, start.first, start.width, start.shares, points))
        found.start = last.error(points, start.moments);
    return found;
}

/// By date: the frequencies above which each state's response counts as zero.
class Reach {
  public:
    Reach(const Discretisation& grid, int expiry) : of_date_(expiry) {
        std::vector<double> reach(grid.chain().size());
        for (int k = 0; k < expiry; ++k) {
            const int like = grid.like_date(k, expiry);
            if (k + 1 == expiry || grid.errors().stage(like) != grid.errors().stage(like + 1)) {
                const auto own = grid.errors().state_frequencies(like, grid.response_cut());
                const double all = grid.errors().frequency(like, grid.response_cut());
                double later = 0;
                for (int i = grid.chain().size(); i-- > 0;)
                    reach[i] = later =
                        std::max({later, reach[i], std::min({own[i], all, grid.chain().limit(i)})});
                of_date_[k] = stages_.size();
                stages_.push_back(reach);
            } else {
                of_date_[k] = stages_.size();
            }
        }
    }

    double highest() const { return stages_.back()[0]; }

    /// By date, the states that feel more than this frequency.
    std::vector<int> states(double frequency) const {
        std::vector<int> by_stage, by_date;
        for (const std::vector<double>& reach : stages_)
            by_stage.push_back(static_cast<int>(std::count_if(
                reach.begin(), reach.end(), [&](double own) { return own > frequency; })));
        for (const std::size_t stage : of_date_) by_date.push_back(by_stage[stage]);
        return by_date;
    }

  private:
    Rows stages_;
    std::vector<std::size_t> of_date_;
};

double bytes_of(const std::vector<Response::Interval>& intervals) {
    double bytes = 0;
    for (const Response::Interval& interval : intervals) bytes += interval.bytes();
    return bytes;
}

}  // namespace

Response::Interval::Interval(double from, double to, std::vector<int> states, bool compact)
    : low(from), high(to), states_(std::move(states)), compact_(compact), offsets_{0} {
    for (int k = 0; k < static_cast<int>(states_.size()); ++k)
        offsets_.push_back(offsets_.back() + states_[k] * each(k));
}

void Response::Interval::solve(const Discretisation& grid) {
    const int expiry = static_cast<int>(states_.size());
    memory_ = LargeArray<unsigned char>(2 * offsets_.back());
    Block block(grid.chain(), grid.timeline());
    std::vector<unsigned char*> rows(grid.chain().size());
    for (int half = 0; half < 2; ++half) {
        Lanes z;
        for (int lane = 0; lane < kLanes; ++lane) {
            z.re[lane] = kDamping;
            z.im[lane] = low + (high - low) * chebyshev<kSamples>().places[half * kLanes + lane];
        }
        block.start(z, {}, low >= kRoundedMultiple * grid.rounded_from());
        block.clear();
        block.add(unit_lanes(), grid.weights().gamma(expiry), 1);
        for (int k = expiry; k-- > 0 && states_[k] > 0;) {
            if (k % 16 == 15) poll();
            block.keep_states(states_[k]);
            block.step(grid.weights().hedged(k));
            for (int i = 0; i < states_[k]; ++i) rows[i] = at(k, i, half);
            (each(k) < sizeof(Terms) ? series_kernels().keep_compact : series_kernels().keep)(
                states_[k], block.value(), block.slope(), 1, 0, 0, rows.data());
        }
    }
}

const Terms* Response::Interval::points(int date, int state, Terms (&buffer)[2]) const {
    const unsigned char* stored = at(date, state, 0);
    if (state + 2 < states(date)) prefetch(at(date, state + 2, 0), 2 * each(date));
    if (each(date) == sizeof(Terms)) return reinterpret_cast<const Terms*>(stored);
    series_kernels().widen(2, reinterpret_cast<const CompactTerms*>(stored), 1, buffer);
    return buffer;
}

bool Response::Interval::mix(int date, int first, int width, const double* weights,
                             Terms (&out)[2]) const {
    if (first >= states(date)) return false;
    const int count = std::min(width, states(date) - first);
    const unsigned char* stored = at(date, first, 0);
    if (each(date) == sizeof(Terms)) {
        series_kernels().mix(count, weights, reinterpret_cast<const Terms*>(stored), out);
    } else {
        series_kernels().mix_compact(count, weights, reinterpret_cast<const CompactTerms*>(stored),
                                     out);
    }
    return true;
}

double Response::bytes() const { return bytes_of(intervals_); }

std::shared_ptr<const Response> Response::solve(const Discretisation& grid, int expiry) {
    if (!grid.wild() || grid.rough() || grid.ripples()) return nullptr;
    const Reach reach(grid, expiry);
    const auto lay_out = [&](bool compact) {
        const double width = grid.bounds().rise + grid.bounds().fall;
        std::vector<Interval> all;
        for (double low = 0, high = kOpeningRadians / width; low < reach.highest();
             low = high, high *= 4 * low * grid.spread() < kWideRadians ? 4 : 2)
            all.emplace_back(low, high, reach.states(low), compact);
        return all;
    };
    std::vector<Interval> pending = lay_out(false);
    const bool compact = bytes_of(pending) > kCompactResponseBytes && grid.may_round_terms(1);
    if (compact) pending = lay_out(true);

    auto response = std::make_shared<Response>();
    std::vector<Interval>& solved = response->intervals_;
    const double most_bytes = std::min(kMostResponseBytes, grid.timeline().memory_budget / 4);
    while (!pending.empty()) {
        if (solved.size() + pending.size() > kMostIntervals ||
            bytes_of(solved) + bytes_of(pending) > most_bytes)
            return nullptr;
        const double seconds = block_seconds(grid.chain(), grid.timeline(), expiry);
        parallel_for(pending.size(), seconds * static_cast<double>(pending.size()),
                     [&](std::size_t at) {
                         pending[at].solve(grid);
                         pending[at].misses = misses_of(pending[at], grid, expiry);
                     });
        std::vector<Interval> halves;
        for (std::size_t at = 0; at < pending.size(); ++at) {
            const double low = pending[at].low, high = pending[at].high, middle = (low + high) / 2;
            const double measure = grid.errors().measure(low, high);
            if (measure * pending[at].misses.worst <= kIntervalShare * grid.tolerance(expiry) &&
                measure * pending[at].misses.start <= kIntervalShare * grid.tolerance(0)) {
                solved.push_back(std::move(pending[at]));
            } else {
                halves.emplace_back(low, middle, reach.states(low), compact);
                halves.emplace_back(middle, high, reach.states(middle), compact);
            }
        }
        pending = std::move(halves);
    }
    std::sort(solved.begin(), solved.end(),
              [](const Interval& a, const Interval& b) { return a.low < b.low; });
    return response;
}

}  // namespace quadhedge::detail
