// The refusal of a cost, which callers tell from other errors to offer a remedy of their own.
#pragma once

#include <stdexcept>
#include <string>

namespace quadhedge::detail {

/// The payoff can be hedged, but no band can be planned for it. The remedy follows the last colon.
struct CostRefused : std::invalid_argument {
    explicit CostRefused(const std::string& cause)
        : std::invalid_argument(cause + ": solve without cost, and charge it in compare") {}
};

}  // namespace quadhedge::detail
