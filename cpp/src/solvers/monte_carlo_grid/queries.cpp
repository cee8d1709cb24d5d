// Values and positions between the nodes.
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

// Two neighbouring variances mix by the same rule as regimes do.
std::size_t Scheme::evaluate(const Table& table, const Query& query, const Answer& answer) const {
    const std::size_t d = lattice_.prices.size();
    std::size_t outside = 0;
    Mixture states;
    std::optional<StateMix> mix;
    for (std::size_t point = 0; point < query.count; ++point) {
        const double* spot = query.spot + point * d;
        if (point == 0 || query.state_stride > 0) {
            states = mixture(query.state + point * query.state_stride);
            mix.emplace(weights_, query.step, states.shares, states.first, states.count);
        }
        Place places[kMostAssets];
        outside += !(locate(query.step, spot, places) && states.covered);
        double shares[kMostAssets] = {};
        const double value = mix->combine(spot, shares, [&](int state, double* money) {
            const Sums entries = interpolate(table, width_, state, places);
            std::copy_n(&entries[1], d, money);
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
