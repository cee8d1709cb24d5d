// The self-financing account, run for several strategies on the same paths.
#pragma once

#include "simulation/paths.hpp"
#include "simulation/rules.hpp"

namespace quadhedge::detail {

/// The block for rules that are serial(). Runs that are split at multiples of it add up exactly.
inline constexpr std::size_t kSerialBlockPaths = 32 * kBlockPaths;

struct Study {
    const Solution& hedge;  ///< gives the payoff, the rates and the dividends
    Source source;
    std::vector<std::shared_ptr<Rule>> rules;  ///< the first is the hedge's own
    std::vector<double> capital;               ///< per rule
    double cost = 0;
    bool observe_state = false;
    bool bulk = false;  ///< as in a Query

    // Each of these is null, or has a row per path.
    const double* path_capital = nullptr;  ///< replaces `capital`
    const double* path_state = nullptr;    ///< replaces the state that the hedge was solved from
    const double* path_sigma = nullptr;    ///< for the rules that ask for it
};

struct Totals {
    Matrix traded;                     ///< [rule][block]: the discounted money traded
    std::vector<std::size_t> outside;  ///< per rule: the positions that were extrapolated
};

/// Writes the discounted errors [rule][path]. Memory holds one block of paths per thread.
Totals run_accounts(const Study& study, double* errors);

/// The hedge's own account on the first path, after each date's trade. A row per date.
struct Ledger {
    std::vector<double> state, shares, trade, cash, wealth, value;
    std::size_t outside = 0;
};

Ledger replay(const Study& study);

}  // namespace quadhedge::detail
