#include "solvers/convolution/chain.hpp"

#include <algorithm>
#include <numeric>

namespace quadhedge::detail {

Band Chain::band(double frequency) const {
    int alive = size();
    while (alive > 0 && limit_[alive - 1] < frequency) --alive;
    return {size(), alive, first_.data(), offset_.data()};
}

void Chain::add_row(int first, int count, double limit) {
    first_.push_back(first);
    offset_.push_back(offset_.back() + count);
    limit_.push_back(limit);
    core_ = {0, size()};
}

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
    longest_ = std::max(longest_, y.size());
    seconds_ += count * (1e-8 + 1.5e-9 * width);
    return {lowest, columns};
}

void QuadratureRows::transform(const Chain& chain, const Lanes& z, Entry* out) const {
    const Band band = chain.band(z.im[0]);
    const std::unique_ptr<Lanes[]> waves(new Lanes[longest_]);
    for (int i = 0; i < band.alive; ++i) {
        const Row& row = rows_[i];
        recursion_kernels().transform(z, std::min(limit, chain.limit(i)),
                                      static_cast<int>(row.y.size()), row.y.data(),
                                      static_cast<int>(row.columns.size()), row.columns.data(),
                                      waves.get(), out + band.offset[i]);
    }
}

}  // namespace quadhedge::detail
