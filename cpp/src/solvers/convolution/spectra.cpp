#include "solvers/convolution/spectra.hpp"

#include <algorithm>
#include <utility>

#include "numerics/prefetch.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail {
namespace {

/// By date: the blocks that the step back to it must carry, for the sake of the dates [first,
/// last). Above these, what later payments left has faded.
std::vector<std::size_t> carried_blocks(const Expansion& expansion, int first, int last) {
    std::vector<std::size_t> carried(expansion.blocks.size());
    std::size_t running = 0;
    for (int k = first; k < static_cast<int>(carried.size()); ++k) {
        if (!expansion.paid[k].empty()) running = 0;
        if (k < last || running == 0) running = std::max(running, expansion.blocks[k]);
        carried[k] = std::max(running, first == 0 ? expansion.passing[k] : 0);
        carried[k] = std::min(carried[k], expansion.limits.at(k)[0]);
    }
    return carried;
}

/// The system clears a page when it is first written. Threads that step back side by side would
/// reach each large page together, and all clear it.
void touch_pages(unsigned char* memory, std::size_t bytes) {
    constexpr std::size_t kPage = 2 << 20;
    constexpr double kSecondsPerByte = 2e-10;
    parallel_for(bytes / kPage, kSecondsPerByte * static_cast<double>(bytes),
                 [&](std::size_t page) { memory[page * kPage] = 0; });
}

}  // namespace

double unit_of(const std::vector<std::vector<Lanes>>& payments) {
    double largest = 0;
    for (const auto& series : payments)
        for (int lane = 0; lane < kLanes && !series.empty(); ++lane)
            largest =
                std::max({largest, std::abs(series[0].re[lane]), std::abs(series[0].im[lane])});
    return std::isnormal(largest) ? std::ldexp(1.0, std::ilogb(largest)) : 1;
}

std::vector<Lanes> to_lanes(const std::vector<Complex>& series) {
    std::vector<Lanes> lanes((series.size() + kLanes - 1) / kLanes);
    for (std::size_t j = 0; j < series.size(); ++j) {
        lanes[j / kLanes].re[j % kLanes] = series[j].real();
        lanes[j / kLanes].im[j % kLanes] = series[j].imag();
    }
    return lanes;
}

std::vector<Lanes> tapered(std::vector<Lanes> series) {
    std::vector<Terms> faded(series.size());
    auto* const row = reinterpret_cast<unsigned char*>(faded.data());
    for (std::size_t b = 0; b < series.size(); ++b) {
        series_kernels().keep(1, &series[b], &series[b], 1, static_cast<double>(b * kLanes),
                              1 / static_cast<double>(series.size() * kLanes), &row);
        series[b] = faded[b].value;
    }
    return series;
}

StateLimits::StateLimits(const MarkovChain& chain, double spacing, int dates)
    : limits_(1, std::vector<std::size_t>(chain.size())), of_date_(dates) {
    double limit = 0;  // as in MarkovChain::band, a state lives as long as any later one
    for (int i = chain.size(); i-- > 0;) {
        limit = std::max(limit, chain.limit(i));
        limits_[0][i] = blocks_for(limit / spacing);
    }
}

StateLimits::StateLimits(const Discretisation& grid, const DatedPayoffs& schedule, double spacing,
                         double error, double length)
    : StateLimits(grid.chain(), spacing, schedule.last_date()) {
    if (!grid.wild() || grid.rough()) return;
    std::vector<int> of_stage(grid.errors().stage(0) + 1);
    for (int k = 0; k < schedule.last_date(); ++k) {
        const int like = grid.like_date(k, schedule.payments[schedule.next(k)].date);
        int& own = of_stage[grid.errors().stage(like)];
        if (own == 0) {
            own = static_cast<int>(limits_.size());
            std::vector<std::size_t> limits = limits_[0];
            const std::vector<double> frequencies = grid.errors().state_frequencies(like, error);
            for (std::size_t i = 0; i < limits.size(); ++i)
                limits[i] = std::min(limits[i], blocks_for(length * frequencies[i] / spacing + 1));
            limits_.push_back(std::move(limits));
        }
        of_date_[k] = own;
    }
}

int StateLimits::states(int date, std::size_t block) const {
    const std::vector<std::size_t>& limits = at(date);
    const auto has = [&](std::size_t limit) { return limit > block; };
    return static_cast<int>(std::partition_point(limits.begin(), limits.end(), has) -
                            limits.begin());
}

Expansion::Expansion(const MarkovChain& chain, const FourierBasis& waves, int dates)
    : basis(waves),
      blocks(dates),
      passing(dates),
      tapers(dates),
      paid(dates + 1),
      limits(chain, basis.spacing(), dates) {}

double Expansion::bytes(int date) const {
    std::size_t count = 0;
    for (const std::size_t limit : limits.at(date)) count += std::min(blocks[date], limit);
    return static_cast<double>(count *
                               (compact && date > 0 ? sizeof(CompactTerms) : sizeof(Terms)));
}

std::size_t Expansion::most_blocks(int first, int last) const {
    return std::max(*std::max_element(blocks.begin() + first, blocks.begin() + last),
                    *std::max_element(passing.begin() + first, passing.begin() + last));
}

Spectra::Spectra(const Discretisation& grid, const Expansion& expansion, int first, int last,
                 std::vector<Lanes>* progress)
    : first_(first),
      states_(grid.chain().size()),
      compact_(expansion.compact),
      unit_(unit_of(expansion.paid)) {
    std::vector<std::size_t> offsets{0};
    for (int k = first; k < last; ++k) {
        const std::size_t each = compact(k) ? sizeof(CompactTerms) : sizeof(Terms);
        for (const std::size_t limit : expansion.limits.at(k))
            offsets.push_back(offsets.back() + each * std::min(expansion.blocks[k], limit));
    }
    memory_ = LargeArray<unsigned char>(offsets.back());
    touch_pages(memory_.data(), offsets.back());
    for (const std::size_t offset : offsets) rows_.push_back(memory_.data() + offset);

    const int from = progress ? last : expansion.dates();
    const auto carried = carried_blocks(expansion, progress ? 0 : first, last);
    const std::size_t count = *std::max_element(&carried[first], carried.data() + last);
    double steps = 0;
    for (int k = first; k < from; ++k) steps += static_cast<double>(std::min(carried[k], count));
    // These blocks of `progress` are the ones that the run before has left.
    const std::size_t resumed = from < expansion.dates() ? carried[from] : 0;
    const SeriesKernels& kernels = series_kernels();
    const auto work = [&](Block& block, std::size_t b) {
        bool live = b < resumed;
        if (live) std::copy_n(&(*progress)[b * states_], states_, block.value());
        for (int k = from - 1; k >= first; --k) {
            if (b >= carried[k]) {
                live = false;
                continue;
            }
            if (!std::exchange(live, true)) block.clear();
            if (const auto& payment = expansion.paid[k + 1]; b < payment.size())
                block.add(payment[b], grid.weights().gamma(k + 1), 1 / unit_);
            const int states = expansion.limits.states(k, b);
            const bool kept = k < last && b < expansion.blocks[k];
            const std::size_t each = compact(k) ? sizeof(CompactTerms) : sizeof(Terms);
            for (int i = 0; kept && i < states; ++i) prefetch(rows_[index(k, i)] + b * each, each);
            block.keep_states(states);
            block.step(grid.weights().hedged(k));
            if (!kept) continue;
            (compact(k) ? kernels.keep_compact : kernels.keep)(
                states, block.value(), block.slope(), compact(k) ? 1 : unit_,
                static_cast<double>(b * kLanes), expansion.tapers[k], &rows_[index(k, 0)]);
        }
        if (progress && first > 0 && live)
            std::copy_n(block.value(), states_, &(*progress)[b * states_]);
    };
    if (progress && first > 0)
        progress->resize(std::max(progress->size(), carried[first] * states_));
    if (count > 0)
        for_blocks(grid.chain(), grid.timeline(), expansion.basis.damping,
                   expansion.basis.spacing(), count, steps / static_cast<double>(count), work,
                   expansion.rounded_from);
}

const Terms* Spectra::terms(int date, int state, std::vector<Terms>& buffer) const {
    if (!compact(date)) return terms(date, state);
    buffer.resize(std::max(buffer.size(), blocks(date, state)));
    series_kernels().widen(blocks(date, state), compact_terms(date, state), unit_, buffer.data());
    return buffer.data();
}

std::pair<double, double> Spectra::sum(int date, double turns, int first, int width,
                                       const double* weights, double taper) const {
    double value = 0, slope = 0;
    for (int s = 0; s < width; ++s) {
        if (weights[s] == 0) continue;
        double both[2];
        const std::size_t count = blocks(date, first + s);
        if (compact(date)) {
            series_kernels().sum_compact(0, count, compact_terms(date, first + s), turns, taper,
                                         both);
            both[0] *= unit_, both[1] *= unit_;
        } else {
            series_kernels().sum(0, count, terms(date, first + s), turns, taper, both);
        }
        value += weights[s] * both[0];
        slope += weights[s] * both[1];
    }
    return {value, slope};
}

}  // namespace quadhedge::detail
