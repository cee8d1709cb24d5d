// The self-financing account of a strategy that trades a dynamic hedge's instruments.
#pragma once

#include "simulation/paths.hpp"
#include "solvers/dynamic/solution.hpp"

namespace quadhedge::detail {

/// Writes [point][claim] the shares and then the quantities. Returns how many points lie outside
/// the range that it covers.
using OptionRule = std::function<std::size_t(const Query& at, const Flags* flags, double* out)>;

/// The instruments that cancel the claim's vega, and the shares that cancel the delta then left.
OptionRule delta_vega_rule(const DynamicSolution& solution);

struct OptionTotals {
    std::vector<double> traded;  ///< by block of paths: the discounted money traded
    std::size_t outside = 0;
};

/// Writes each path's discounted error. `cost` is charged on the shares and the instruments alike.
OptionTotals run_option_account(const TradedClaims& claims, const OptionRule& rule,
                                const Source& source, double capital, double cost,
                                bool observe_state, double* errors);

}  // namespace quadhedge::detail
