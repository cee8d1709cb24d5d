// H starts from V, and least squares finds the change. Only the right side of its equations needs
// the draws: the left is the gradients' products at the sites, under the gains' known moments.
#include "solvers/regression/exposure.hpp"

#include <algorithm>

#include "solvers/regression/columns.hpp"
#include "solvers/regression/spline_sums.hpp"

namespace quadhedge::detail::regression {
namespace {

/// H is close to V, and this penalty keeps it so wherever few points tell them apart.
constexpr double kExposurePenalty = 1e-3;

/// The same for all the knots of a spline: a share of its typical column's sum of squares.
std::vector<double> even_penalty(const Columns& columns, const NormalEquations& equations) {
    std::vector<double> result(columns.first_spline);
    for (const SplineBasis& basis : columns.bases) {
        const int first = static_cast<int>(result.size());
        std::vector<double> sizes;
        for (int i = first; i < first + basis.size(); ++i) sizes.push_back(equations(i, i));
        std::sort(sizes.begin(), sizes.end());
        result.insert(result.end(), sizes.size(), kExposurePenalty * sizes[sizes.size() / 2]);
    }
    return result;
}

/// `out` [asset]: the mean over a site's draws of γ' × the gain × what the gradient of V leaves
/// unhedged, times the site's root weight.
void pulls(const FittedValue& fitted_value, const Sites& sites, const Outcomes& outcomes,
           std::size_t tile, Tile* out) {
    const int d = outcomes.assets;
    alignas(64) Tile gradient[max_assets];
    const Tile value = fitted_value.value_and_gradient(sites[tile], gradient);
    sites.to_money(tile, gradient);
    const Tile weight = sites.root_weight[tile] * (1.0 / kBranches);
    std::fill_n(out, d, Tile::Zero());
    for (std::size_t i = tile * kBranches; i < (tile + 1) * kBranches; ++i) {
        const Tile* gain = &outcomes.gain[i * d];
        const Tile error =
            weight * outcomes.gamma[i] * (outcomes.value[i] - value - dot(d, gradient, gain));
        basket_kernels().add_times(d, error.data(), gain->data(), out->data());
    }
}

/// A term's gradient is its spline's slope times `along`, plus its height times `across`. These
/// are [asset], and come also multiplied by the moments.
struct Directions {
    Directions(const Term& term, Reading& reading, const Sites& sites, std::size_t tile,
               const Matrix& moments, Tile* room)
        : along(room),
          across(room + moments.rows()),
          moved_along(room + 2 * moments.rows()),
          moved_across(room + 3 * moments.rows()) {
        const int d = static_cast<int>(moments.rows());
        const bool lone = term.index == Index::asset;
        if (!sites.lever.empty()) {
            Tile loads[max_assets];
            for (int i = 0; i < sites.assets; ++i) {
                loads[i].setConstant(lone ? 0 : term.c[i]);
                if (lone) reading.du_dx[i] = reading.u * (i == term.asset ? 1 : 0);
            }
            sites.to_money(tile, loads), sites.to_money(tile, reading.du_dx);
            for (int i = 0; i < d; ++i) {
                along[i] = reading.du_dx[i], across[i] = loads[i];
                moved_along[i] = dot(d, &moments(i, 0), reading.du_dx);
                moved_across[i] = dot(d, &moments(i, 0), loads);
            }
            return;
        }
        for (int i = 0; i < d; ++i) {
            along[i] = !lone ? reading.du_dx[i] : i == term.asset ? reading.u : Tile(Tile::Zero());
            across[i].setConstant(lone ? 0 : term.c[i]);
            moved_along[i] = lone ? Tile(moments(i, term.asset) * reading.u)
                                  : dot(d, &moments(i, 0), reading.du_dx);
            moved_across[i].setConstant(lone ? 0 : dot(d, &moments(i, 0), term.c.data()));
        }
    }

    Tile *along, *across, *moved_along, *moved_across;
};

struct TileSums {
    /// Adds the products of one of term t's two parts with the linear part, the target and the
    /// terms from t on. `weights` and `direction` are that part's, and `moved` the latter times the
    /// moments.
    void add(int t, const double* weights, const Tile* direction, const Tile* moved) const {
        alignas(64) Tile columns[max_assets + 1];
        for (int i = 0; i < assets; ++i) columns[i] = plain[i] * moved[i];
        for (int i = assets; i < coordinates; ++i) columns[i] = plain[i] * moved[i - assets];
        columns[coordinates] = dot(assets, direction, plain + coordinates);
        splines.add(t, at[t], weights, columns);
        for (int u = t; u < static_cast<int>(directions.size()); ++u) {
            const Tile on_slope = dot(assets, moved, directions[u].along),
                       on_height = dot(assets, moved, directions[u].across);
            for (int w = 0; w < 4; ++w)
                columns[w] =
                    on_slope * Tile::Map(at[u].slope[w]) + on_height * Tile::Map(at[u].value[w]);
            splines.add(t, at[t], weights, u, at[u], columns->data());
        }
    }

    int assets, coordinates;
    const Tile* plain;
    const Stencil* at;
    const std::vector<Directions>& directions;
    SplineSums& splines;
};

}  // namespace

void fit_exposure(FittedValue& fitted_value, const Sites& sites, const Outcomes& outcomes,
                  const Matrix& moments) {
    const int d = outcomes.assets, n = fitted_value.assets();
    const int terms = static_cast<int>(fitted_value.terms.size());
    const Columns columns(fitted_value);
    // The plain columns are the gradient of the linear part, and then the pulls.
    const auto fill = [&](std::size_t tile, Tile* plain, SplineSums& splines) {
        const Tile& weight = sites.root_weight[tile];
        for (int i = 0; i < n; ++i) plain[i] = weight * sites[tile].s[i];
        for (int i = 0; d < n && i < d; ++i) {
            const Tile& lever = sites.lever[tile * d + i];
            plain[i] *= lever, plain[d + i] *= 1 - lever;
        }
        pulls(fitted_value, sites, outcomes, tile, plain + n);
        thread_local Tiles room;
        room.resize(4 * d * terms);
        std::vector<Directions> directions;
        Stencil at[kMostTerms];
        Reading reading;
        for (int t = 0; t < terms; ++t) {
            const Term& term = fitted_value.terms[t];
            term.read(sites[tile], reading, true);
            at[t].locate(term.knots, reading.u, weight * reading.scale);
            directions.emplace_back(term, reading, sites, tile, moments, &room[4 * d * t]);
        }
        const TileSums sums{d, n, plain, at, directions, splines};
        for (int t = 0; t < terms; ++t) {
            sums.add(t, at[t].slope[0], directions[t].along, directions[t].moved_along);
            if (fitted_value.terms[t].index != Index::asset)
                sums.add(t, at[t].value[0], directions[t].across, directions[t].moved_across);
        }
    };
    SplineSums splines(columns.bases, n + 1);
    const Matrix products = sum_products(sites.tiles(), n + d, splines, fill);
    Matrix sums = Matrix::Zero(columns.count + 1, columns.count + 1);
    std::vector<int> places(n + 1, columns.count);
    for (int i = 0; i < n; ++i) {
        places[i] = 1 + i;
        sums(1 + i, columns.count) = products(i, n + i % d);
        for (int j = i; j < n; ++j) sums(1 + i, 1 + j) = products(i, j) * moments(i % d, j % d);
    }
    splines.write(columns.first_spline, places, sums);

    const NormalEquations equations(std::move(sums));
    std::vector<double> fitted = columns.pack_value(fitted_value);
    const std::vector<double> change = equations.solve(even_penalty(columns, equations));
    for (int i = 0; i < columns.count; ++i) fitted[i] += change[i];
    columns.unpack(fitted, fitted_value.linear_exposure, fitted_value.terms, &Term::exposure);
}

}  // namespace quadhedge::detail::regression
