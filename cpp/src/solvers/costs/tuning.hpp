// The weights of a band's formula that do best on simulated paths, which are always the same.
//
// The paths start from no holding, so the band does not depend on the one that is given. They are
// not those on which the cost and the risk are then measured.
#pragma once

#include "solvers/costs/band_form.hpp"

namespace quadhedge::detail {

struct TunedWeights {
    FormTerms band;
    /// By date: they give the discounted cost that is expected after that date's trade.
    std::vector<ReserveTerms> reserve;
    /// The mean over the paths of their largest costless position, in money.
    double largest_position;
};

TunedWeights tune_band(const Solution& costless, const Survey& survey, double cost,
                       double aversion);

}  // namespace quadhedge::detail
