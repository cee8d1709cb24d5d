// Fitting a FittedValue of a given make-up.
#pragma once

#include "solvers/regression/fitted_value.hpp"

namespace quadhedge::detail::regression {

/// Turns slopes in the logs of a mean's two coordinates per asset into slopes in the log prices.
/// `lever` [asset] is the first coordinate's own slope, and the second has the rest of 1.
inline void to_money(int assets, const Tile* lever, Tile* slopes) {
    for (int a = 0; a < assets; ++a)
        slopes[a] = lever[a] * slopes[a] + (1 - lever[a]) * slopes[assets + a];
}

/// The prices at which one date's functions are fitted. Any leading part of them is a fair sample.
struct Sites {
    Point operator[](std::size_t tile) const { return {&x[tile * assets], &s[tile * assets]}; }
    std::size_t tiles() const { return root_weight.size(); }
    /// Turns slopes in x into slopes in the log prices.
    void to_money(std::size_t tile, Tile* slopes) const {
        if (!lever.empty()) regression::to_money(assets / 2, &lever[tile * assets / 2], slopes);
    }

    int assets;  ///< or with a `lever`, the coordinates, which are twice as many
    Tiles x, s;  ///< [tile][asset]
    Tiles root_weight;
    Tiles lever{};  ///< [tile][asset], for a mean
};

/// What a fit should come near to, at the first of the sites.
struct Targets {
    std::size_t tiles() const { return values.size(); }

    const Sites& sites;
    Tiles values;
};

/// Fits V with the indices and the knots as they are. Returns the sum of squared residuals.
double fit_value(FittedValue& fitted_value, const Targets& targets);

/// Rounds of refine(): to see whether a new term is worth keeping, as a rule, and once it is kept.
/// More move the indices further, and each costs two or three fits.
inline constexpr int kTrialRounds = 2, kUsualRounds = 4, kThoroughRounds = 8;

/// Fits V with its knots and, in at most `rounds` steps of Levenberg and Marquardt, its indices.
double refine(FittedValue& fitted_value, const Targets& targets, int rounds);

/// Σ weight × value², over the first of the sites.
double weighted_square(const Sites& sites, const Tiles& values);

/// Target less V at each point.
Tiles residuals(const FittedValue& fitted_value, const Targets& targets);

}  // namespace quadhedge::detail::regression
