// The grid of prices and states, and where paths of the model go.
#pragma once

#include <algorithm>

#include "hedging/solution.hpp"

namespace quadhedge::detail::grid {

inline constexpr int kMostAssets = 2;

using Range = std::pair<double, double>;

/// A number as (1 − share) × node `index` + share × the next node.
struct Place {
    int index = 0;
    double share = 0;
};

/// Nodes in a constant ratio. A return then moves every node by the same number of places.
struct Axis {
    Axis() = default;
    /// `logs` holds the logarithms of the first and the last node.
    Axis(Range logs, int points)
        : low(logs.first), step((logs.second - logs.first) / (points - 1)), count(points) {}

    double high() const { return low + step * (count - 1); }
    double node(double index) const { return std::exp(low + step * index); }
    /// How far from one node to the next lies the number that is exp(log_gap) times the first.
    double share(double log_gap) const { return std::expm1(log_gap) / std::expm1(step); }
    /// Beyond the ends the share leaves [0, 1], which extrapolates.
    Place locate(double log_value) const {
        const double index = std::clamp(std::floor((log_value - low) / step), 0.0, count - 2.0);
        return {static_cast<int>(index), share(log_value - low - step * index)};
    }
    /// The same, stopping at the ends.
    Place confine(double log_value) const { return locate(std::clamp(log_value, low, high())); }
    bool covers(double log_value) const {
        return log_value >= low - 1e-12 && log_value <= high() + 1e-12;
    }

    double low = 0, step = 1;
    int count = 1;
};

/// Tables run [state][row][column]. The last asset's prices are the columns.
struct Lattice {
    int rows() const { return prices.size() > 1 ? prices[0].count : 1; }
    int columns() const { return prices.back().count; }
    std::size_t nodes() const { return static_cast<std::size_t>(rows()) * columns(); }
    int states() const { return variances ? variances->count : regimes; }
    std::size_t index(int state, int row, int column) const {
        return state * nodes() + static_cast<std::size_t>(row) * columns() + column;
    }

    /// At date 0. Where returns are in excess of the rate, the nodes grow at that rate.
    std::vector<Axis> prices;
    std::optional<Axis> variances;
    int regimes = 1;
};

/// What a few thousand paths of the model show. Ranges are of logarithms.
struct PilotRun {
    PilotRun(const Problem& problem, std::uint64_t seed);

    /// The mean absolute payoff, discounted.
    double size(const Claim& claim) const;

    std::vector<Range> prices;
    std::vector<double> step_deviation;  ///< of each asset's log-return over an average step
    std::optional<Range> variances;
    std::optional<double> max_variance, cap_probability;

  private:
    std::vector<double> final_prices_;  // [path][asset]
    double discount_;
};

}  // namespace quadhedge::detail::grid
