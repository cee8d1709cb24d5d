// The terms of a payoff of the mean prices.
#pragma once

#include "payoffs/claim.hpp"
#include "quadhedge/contracts.hpp"

namespace quadhedge::detail {

struct AsianTerms {
    std::shared_ptr<const Claim> payoff;
    std::vector<int> dates;     ///< after date 0; empty for all, if `later`
    std::vector<double> fixed;  ///< [fixing][asset]
    int columns;                ///< the assets that `fixed` is for, or 0 for as many as there are
    bool today;                 ///< whether date 0 fixes
    bool later;                 ///< whether any later date does
};

std::shared_ptr<const Claim> asian_claim(const Payoff& payoff, const Dates& dates,
                                         const std::vector<double>& fixed, int columns = 0);

/// Null unless the claim is an Asian.
const AsianTerms* asian_terms(const Claim& claim);

}  // namespace quadhedge::detail
