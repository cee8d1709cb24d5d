// The self-financing account, run for several strategies on the same paths.
#pragma once

#include "simulation/paths.hpp"
#include "simulation/rules.hpp"

namespace quadhedge::detail {

/// The block for rules that are serial(). Runs that are split at multiples of it add up exactly.
inline constexpr std::size_t kSerialBlockPaths = 32 * kBlockPaths;

/// Volatilities [date][path][asset]. Dates are `stride` apart, which is 0 where one serves all.
struct PathVolatility {
    const double* sigma = nullptr;
    std::size_t stride = 0;
};

struct Study {
    /// Gives the payments, the decisions to exercise, the timeline and the first holding.
    const Solution& hedge;
    Source source;
    std::vector<std::shared_ptr<Rule>> rules;  ///< the first has the hedge's model and timeline
    std::vector<double> capital;               ///< per rule
    double cost = 0;
    bool observe_state = false;
    bool bulk = false;  ///< as in a Query

    /// Null, or a row per path that replaces the state that the hedge was solved from.
    const double* path_state = nullptr;
    /// Empty, or per rule: null, or an entry per path that replaces `capital`.
    std::vector<const double*> path_capital{};
    /// Empty, or per rule.
    std::vector<PathVolatility> path_sigma{};
};

struct Totals {
    Matrix traded;                     ///< [rule][block]: the discounted money traded
    std::vector<std::size_t> outside;  ///< per rule: the positions that were extrapolated
};

/// Writes the discounted errors [rule][path]. Memory holds one block of paths per thread.
Totals run_accounts(const Study& study, double* errors);

/// Writes each rule's own price [rule][path], from that path's spot, state and volatility.
void own_prices(const Study& study, double* prices);

/// The hedge's own account on the first path, after each date's payment and trade, with a row per
/// date of the source. At maturity `value` is what is due, and `wealth` what there is to pay it.
struct Ledger {
    std::vector<double> state, shares, trade, cash, wealth, value, payment;
    std::size_t outside = 0;
};

/// `states` is null, or [date − 1][state] in place of the filtered ones.
Ledger replay(const Study& study, const double* states = nullptr);

}  // namespace quadhedge::detail
