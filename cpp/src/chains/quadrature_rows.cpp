#include "chains/quadrature_rows.hpp"

#include <algorithm>
#include <numeric>

#include "numerics/chebyshev.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail {
namespace {

/// kSamples! / 2, of the bound on the error of Chebyshev's interpolation.
constexpr double kHalfFactorial = 20922789888000.0 / 2;
/// The multiply-adds of one wave, of one outcome in one entry, and of one interpolated entry.
constexpr double kWaveCost = 60, kOutcomeCost = 8, kResampleCost = 150;

/// Successive intervals of `blocks` blocks each.
struct Intervals {
    Intervals() = default;
    Intervals(std::size_t each, double span) : blocks(each) {
        for (int p = 0; p < kSamples; ++p)
            points[p] = span * static_cast<double>(blocks) * chebyshev<kSamples>().places[p];
    }

    std::size_t blocks = 0;
    double points[kSamples];
};

/// A row on a first interval and on the later ones. No entries if the quadrature is quicker.
struct Samples {
    const Intervals& kind(std::size_t interval) const { return interval == 0 ? first : later; }
    std::size_t first_block(std::size_t interval) const {
        return interval == 0 ? 0 : first.blocks + (interval - 1) * later.blocks;
    }
    std::size_t interval_of(std::size_t block) const {
        return block < first.blocks ? 0 : 1 + (block - first.blocks) / later.blocks;
    }

    Intervals first, later;
    std::unique_ptr<Entry[]> entries;  // [interval][column][2]
};

}  // namespace

std::pair<int, int> QuadratureRows::add(const std::vector<double>& y,
                                        const std::vector<double>& probability,
                                        const std::vector<int>& first,
                                        const std::vector<double>& weights, int width) {
    // In the order of their stencils, the outcomes that reach one column lie together.
    std::vector<int> order(y.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return first[a] < first[b]; });
    Row& row = rows_.emplace_back();
    std::vector<double> growth;
    for (const int q : order) {
        row.y.push_back(y[q]);
        growth.push_back(std::expm1(y[q]));
        double size = 0;
        for (int s = 0; s < width && size < 1; ++s)
            size += std::abs(weights[static_cast<std::size_t>(q) * width + s]);
        row.moment +=
            std::min(size, 1.0) * std::abs(probability[q]) * square(square(square(square(y[q]))));
    }
    const int count = static_cast<int>(y.size());
    const int lowest = count > 0 ? first[order.front()] : 0;
    const int columns = (count > 0 ? first[order.back()] : 0) + width - lowest;
    row.weights.resize(2 * weights.size());
    double* next = row.weights.data();
    for (int j = lowest, begin = 0, end = 0; j < lowest + columns; ++j) {
        while (begin < count && first[order[begin]] + width <= j) ++begin;
        while (end < count && first[order[end]] <= j) ++end;
        row.columns.push_back({begin, end, next});
        for (int at = begin; at < end; ++at, next += 2) {
            const int q = order[at];
            next[0] = probability[q] * weights[static_cast<std::size_t>(q) * width + j - first[q]];
            next[1] = next[0] * growth[at];
        }
    }

    seconds_ += count * (1e-8 + 1.5e-9 * width);
    return {lowest, columns};
}

void QuadratureRows::transform_row(int i, const Lanes& z, double highest, Entry* out) const {
    thread_local std::vector<Lanes> waves;
    const Row& row = rows_[i];
    if (waves.size() < row.y.size()) waves.resize(row.y.size());
    recursion_kernels().transform(z, highest, static_cast<int>(row.y.size()), row.y.data(),
                                  static_cast<int>(row.columns.size()), row.columns.data(),
                                  waves.data(), out);
}

void QuadratureRows::transform(const MarkovChain& chain, const Lanes& z, Entry* out) const {
    const Band band = chain.band(z.im[0]);
    parallel_for(band.alive, seconds_ * band.alive / band.size, [&](std::size_t row) {
        const int i = static_cast<int>(row);
        transform_row(i, z, std::min(limit, chain.limit(i)), out + band.offset[i]);
    });
}

// One move's return is small beside the window, so its transform varies slowly from term to term.
Transform QuadratureRows::along(const MarkovChain& chain, double damping, double spacing,
                                std::size_t blocks) const {
    const double span = spacing * kLanes;
    const auto samples = std::make_shared<std::vector<Samples>>(rows_.size());
    parallel_for(rows_.size(), 20 * seconds_, [&](std::size_t i) {
        const Row& row = rows_[i];
        const std::size_t columns = row.columns.size();
        const double highest = std::min(limit, chain.limit(static_cast<int>(i)));
        const double needed = std::min(std::floor(highest / span) + 1, static_cast<double>(blocks));
        const auto most_blocks = [&](double error) {
            const double width = 4 * std::pow(error * kHalfFactorial / row.moment, 1.0 / kSamples);
            return std::min(std::floor(width / span), needed);
        };
        const double first = most_blocks(precision);
        if (!(first >= 1)) return;
        const double later =
            std::ceil((needed - first) / most_blocks(std::max(precision, high_precision)));
        const double intervals = 1 + later;
        const double cost = kWaveCost * static_cast<double>(row.y.size()) +
                            kOutcomeCost * static_cast<double>(row.weights.size()) / 2;
        if (!(2 * intervals * cost <
              needed * (cost - kResampleCost * static_cast<double>(columns))))
            return;
        Samples& at = (*samples)[i];
        at.first = {static_cast<std::size_t>(first), span};
        if (later > 0)
            at.later = {static_cast<std::size_t>(std::ceil((needed - first) / later)), span};
        const auto halves = 2 * static_cast<std::size_t>(intervals);
        at.entries.reset(new Entry[halves * columns]);
        std::vector<Entry> half(columns);
        for (std::size_t h = 0; h < halves; ++h) {
            const std::size_t interval = h / 2;
            Lanes z;
            for (int lane = 0; lane < kLanes; ++lane) {
                z.re[lane] = damping;
                z.im[lane] = span * static_cast<double>(at.first_block(interval)) +
                             at.kind(interval).points[h % 2 * kLanes + lane];
            }
            transform_row(static_cast<int>(i), z, kInfinity, half.data());
            for (std::size_t j = 0; j < columns; ++j)
                at.entries[2 * (interval * columns + j) + h % 2] = half[j];
        }
    });
    return [this, &chain, samples, span](const Lanes& z, Entry* out) {
        const Band band = chain.band(z.im[0]);
        const auto block = static_cast<std::size_t>(z.im[0] / span + 0.5);
        for (int i = 0; i < band.alive; ++i) {
            const Samples& at = (*samples)[i];
            const double highest = std::min(limit, chain.limit(i));
            const std::size_t columns = rows_[i].columns.size();
            if (!at.entries || z.im[0] >= highest * (1 - 1e-12)) {
                transform_row(i, z, highest, out + band.offset[i]);
                continue;
            }
            const std::size_t interval = at.interval_of(block);
            recursion_kernels().resample(
                z, highest, span * static_cast<double>(at.first_block(interval)),
                at.kind(interval).points, chebyshev<kSamples>().factors, static_cast<int>(columns),
                &at.entries[2 * interval * columns], out + band.offset[i]);
        }
    };
}

}  // namespace quadhedge::detail
