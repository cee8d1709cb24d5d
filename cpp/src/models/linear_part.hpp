// Cash and shares are replicated without error, so every method keeps them out of its numerics.
#pragma once

#include "models/timeline.hpp"

namespace quadhedge::detail {

/// The cash at `date` that grows into one unit at the date `later`.
inline double cash_needed(const Timeline& timeline, int date, int later) {
    return std::exp(timeline.log_discount[later] - timeline.log_discount[date]);
}

/// The shares at `date` that grow into one share at the date `later`, with dividends reinvested.
inline double shares_needed(const Timeline& timeline, int asset, int date, int later) {
    return std::exp(-timeline.yield(date, later, asset));
}

}  // namespace quadhedge::detail
