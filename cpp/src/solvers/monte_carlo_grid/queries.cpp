// Values and positions between the nodes.
#include "kernels/elementary.hpp"
#include "numerics/checks.hpp"
#include "solvers/monte_carlo_grid/scheme.hpp"

namespace quadhedge::detail::grid {

Scheme::Mixture Scheme::mixture(const double* state) const {
    Mixture mix;
    if (lattice_.variances) {
        const Place place = lattice_.variances->confine(std::log(*state));
        mix.first = place.index, mix.count = 2;
        mix.shares[0] = 1 - place.share, mix.shares[1] = place.share;
        mix.covered = lattice_.variances->covers(std::log(*state));
    } else if (lattice_.regimes > 1) {
        std::copy_n(state, mix.count = lattice_.regimes, mix.shares);
    }
    return mix;
}

bool Scheme::locate(int step, const double* spot, Place* places) const {
    bool covered = true;
    for (std::size_t a = 0; a < lattice_.prices.size(); ++a) {
        const double log_price =
            std::log(spot[a]) - problem_->timeline.carried(step, static_cast<int>(a));
        places[a] = lattice_.prices[a].locate(log_price);
        covered = covered && lattice_.prices[a].covers(log_price);
    }
    return covered;
}

Sums Scheme::interpolate(const Table& table, std::size_t width, int state,
                         const Place* places) const {
    const bool two = lattice_.prices.size() > 1;
    const Place row = two ? places[0] : Place{}, column = places[two ? 1 : 0];
    const double* corner = &table[lattice_.index(state, row.index, column.index) * width];
    const auto along = [&](const double* f) { return f[0] + column.share * (f[width] - f[0]); };
    Sums result{};
    for (std::size_t c = 0; c < width; ++c) {
        result[c] = along(corner + c);
        if (two)
            result[c] += row.share * (along(corner + c + lattice_.columns() * width) - result[c]);
    }
    return result;
}

namespace {

constexpr std::size_t kQueryChunk = 128;

/// Axis::locate for a chunk of numbers that lie `stride` apart, less `shift` in their logarithms.
/// If `confined`, Axis::confine. Clears `covered` where the axis does not cover one.
void locate_all(const Axis& axis, std::size_t count, const double* numbers, std::size_t stride,
                double shift, bool confined, Place* places, bool* covered) {
    double gaps[kQueryChunk] = {};
    for (std::size_t i = 0; i < count; ++i) gaps[i] = numbers[i * stride];
    elementary_kernels().log(count, gaps, gaps);
    const double density = 1 / axis.step, last = axis.count - 2, high = axis.high();
    for (std::size_t i = 0; i < count; ++i) {
        const double own = gaps[i] - shift;
        const double above = (confined ? std::clamp(own, axis.low, high) : own) - axis.low;
        covered[i] = covered[i] && axis.covers(own);
        places[i].index = static_cast<int>(std::min(std::max(0.0, above * density), last));
        gaps[i] = above - axis.step * places[i].index;
    }
    elementary_kernels().exp(count, gaps, gaps);
    const double per_cell = 1 / std::expm1(axis.step);
    for (std::size_t i = 0; i < count; ++i) places[i].share = (gaps[i] - 1) * per_cell;
}

}  // namespace

// Two neighbouring variances mix by the same rule as regimes do.
std::size_t Scheme::evaluate(const Table& table, const Query& query, const Answer& answer) const {
    const std::size_t d = lattice_.prices.size();
    const bool own_variances = lattice_.variances && query.state_stride > 0;
    std::size_t outside = 0;
    Mixture states;
    std::optional<StateMix> mix;
    Place by_asset[kMostAssets][kQueryChunk], variances[kQueryChunk];
    bool covered[kQueryChunk];
    for (std::size_t point = 0; point < query.count; ++point) {
        const double *spot = query.spot + point * d,
                     *state = query.state + point * query.state_stride;
        const std::size_t at = point % kQueryChunk;
        if (at == 0) {
            const std::size_t count = std::min(kQueryChunk, query.count - point);
            std::fill_n(covered, count, true);
            for (std::size_t a = 0; a < d; ++a)
                locate_all(lattice_.prices[a], count, spot + a, d,
                           problem_->timeline.carried(query.step, static_cast<int>(a)), false,
                           by_asset[a], covered);
            if (own_variances)
                locate_all(*lattice_.variances, count, state, query.state_stride, 0, true,
                           variances, covered);
        }
        if (own_variances) {
            const double shares[] = {1 - variances[at].share, variances[at].share};
            mix.emplace(weights_, query.step, shares, variances[at].index, 2);
        } else if (lattice_.regimes > 1 && query.state_stride > 0) {
            mix.emplace(weights_, query.step, state);
        } else if (point == 0) {
            states = mixture(state);
            mix.emplace(weights_, query.step, states.shares, states.first, states.count);
        }
        const Place places[] = {by_asset[0][at], by_asset[1][at]};
        outside += !(covered[at] && states.covered);
        double shares[kMostAssets] = {};
        const double value = mix->combine(spot, shares, [&](int node, double* money) {
            const Sums entries = interpolate(table, width_, node, places);
            money[0] = entries[1];
            if (d > 1) money[1] = entries[2];
            return entries[0];
        });
        if (!std::isfinite(value + shares[0] + shares[1]))
            fail("the hedge overflows at spot ", spot[0],
                 ": scale the payoff down, or stay nearer the price range of the grid");
        mix->write(spot, value, shares, answer, point);
    }
    return outside;
}

}  // namespace quadhedge::detail::grid
