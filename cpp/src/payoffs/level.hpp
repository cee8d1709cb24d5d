// The one number that a payoff on several assets draws from their prices.
#pragma once

#include <algorithm>
#include <vector>

namespace quadhedge::detail {

/// The sum, the highest or the lowest of the prices, each times its weight.
struct Level {
    enum Kind { kBasket, kBest, kWorst } kind;
    /// Empty for any number of assets, all with a weight of 1.
    std::vector<double> weights{};

    double weight(int asset) const { return weights.empty() ? 1 : weights[asset]; }
    double operator()(int assets, const double* prices) const {
        double level = weight(0) * prices[0];
        for (int a = 1; a < assets; ++a) {
            const double own = weight(a) * prices[a];
            level = kind == kBasket ? level + own
                    : kind == kBest ? std::max(level, own)
                                    : std::min(level, own);
        }
        return level;
    }
    bool operator==(const Level& other) const {
        return kind == other.kind && weights == other.weights;
    }
};

}  // namespace quadhedge::detail
