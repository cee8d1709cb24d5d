#include "solvers/convolution/resampled_series.hpp"

#include <algorithm>

#include "numerics/chebyshev.hpp"

namespace quadhedge::detail {

ResampledSeries::ResampledSeries(std::shared_ptr<const Response> response, Expansion expansion)
    : response_(std::move(response)), expansion_(std::move(expansion)) {
    const double spacing = expansion_.basis.spacing();
    const auto first_term = [&](double frequency) {
        const auto terms = static_cast<double>(payment().size() * kLanes);
        return static_cast<std::size_t>(std::min(std::ceil(frequency / spacing), terms));
    };
    weights_ = LargeArray<PointWeights>(payment().size() + response_->intervals().size());
    std::size_t used = 0;
    for (const Response::Interval& interval : response_->intervals()) {
        const std::size_t from = first_term(interval.low), to = first_term(interval.high);
        if (from == payment().size() * kLanes) break;
        double size = 0;
        for (std::size_t j = from; j < to; ++j) {
            const Lanes& terms = payment()[j / kLanes];
            size += std::abs(terms.re[j % kLanes]) + std::abs(terms.im[j % kLanes]);
        }
        spans_.push_back({from / kLanes, (to + kLanes - 1) / kLanes, used, size});
        for (std::size_t b = spans_.back().first; b < spans_.back().end; ++b) {
            double places[kLanes];
            for (std::size_t lane = 0, j = b * kLanes; lane < kLanes; ++lane, ++j) {
                const double place = (spacing * static_cast<double>(j) - interval.low) /
                                     (interval.high - interval.low);
                places[lane] = j >= from && j < to ? std::max(place, 0.0) : -1;
            }
            series_kernels().weigh(places, chebyshev<kSamples>().places,
                                   chebyshev<kSamples>().factors, weights_[used++]);
        }
    }
}

std::size_t ResampledSeries::blocks(int date, int state) const {
    std::size_t count = 0;
    for (std::size_t at = 0; at < spans_.size() && state < response_->intervals()[at].states(date);)
        count = spans_[at++].end;
    return std::min({count, expansion_.blocks[date], expansion_.limits.at(date)[state]});
}

const Terms* ResampledSeries::interpolate(int date, int state,
                                          decltype(SeriesKernels::interpolate) kernel,
                                          std::vector<Terms>& buffer) const {
    const std::size_t count = blocks(date, state);
    buffer.resize(std::max(buffer.size(), count));
    Terms points[2];
    std::size_t written = 0;
    for (std::size_t at = 0; at < spans_.size() && spans_[at].first < count; ++at) {
        const Response::Interval& interval = response_->intervals()[at];
        if (state >= interval.states(date)) break;
        const auto [first, end, weights, size] = spans_[at];
        if (first == end) continue;
        kernel(std::min(end, count) - first, &weights_[weights],
               interval.points(date, state, points), &payment()[first], written > first,
               &buffer[first]);
        written = std::min(end, count);
    }
    return buffer.data();
}

const Terms* ResampledSeries::terms(int date, int state, std::vector<Terms>& buffer) const {
    return interpolate(date, state, series_kernels().interpolate, buffer);
}

const Terms* ResampledSeries::slopes(int date, int state, std::vector<Terms>& buffer) const {
    return interpolate(date, state, series_kernels().interpolate_slope, buffer);
}

Misses ResampledSeries::misses() const {
    Misses sum;
    for (std::size_t at = 0; at < spans_.size(); ++at) {
        const Misses& each = response_->intervals()[at].misses;
        sum.worst += spans_[at].size * each.worst, sum.start += spans_[at].size * each.start;
    }
    return sum;
}

std::pair<double, double> ResampledSeries::sum(int date, double turns, int first, int width,
                                               const double* weights, double taper) const {
    constexpr std::size_t kChunk = 32;
    const SeriesKernels& kernels = series_kernels();
    Terms points[2], terms[kChunk];
    double value = 0, slope = 0;
    const std::size_t kept = blocks(date, first);
    for (std::size_t at = 0; at < spans_.size() && spans_[at].first < kept; ++at) {
        if (!response_->intervals()[at].mix(date, first, width, weights, points)) break;
        const Span& span = spans_[at];
        for (std::size_t b = span.first, end = std::min(span.end, kept); b < end; b += kChunk) {
            const std::size_t count = std::min(kChunk, end - b);
            kernels.interpolate(count, &weights_[span.weights + b - span.first], points,
                                &payment()[b], false, terms);
            double both[2];
            kernels.sum(b, count, terms, turns, taper, both);
            value += both[0], slope += both[1];
        }
    }
    return {value, slope};
}

}  // namespace quadhedge::detail
