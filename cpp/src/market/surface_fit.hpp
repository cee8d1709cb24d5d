// The fit of all expiries, with no arbitrage between them.
#pragma once

#include "market/smile_fit.hpp"
#include "market/smiles.hpp"

namespace quadhedge::detail {

struct ExpiryQuotes {
    /// In rising order of strike.
    std::vector<BidAsk> spreads;
    /// A first guess of Black's deviation at the money.
    double deviation;
    /// The standard deviation of the error in its forward, as a share of it.
    double forward_doubt;
    /// The time to expiry, in any unit.
    double time;
};

struct SurfaceFit {
    /// Of the expiries that are not stale.
    Smiles smiles;
    /// For each expiry, whether its price at the money is out of order with the others'.
    std::vector<bool> stale;
    /// For each expiry, the factor by which the fit corrected its forward.
    std::vector<double> forwards;
    /// For each spread of each expiry in turn.
    std::vector<bool> outliers;
};

/// Takes the expiries in order.
SurfaceFit fit_smiles(const std::vector<ExpiryQuotes>& expiries);

}  // namespace quadhedge::detail
