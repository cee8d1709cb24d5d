// Cash dividends. Returns never depend on the price, but the share of it that is paid out does, so
// an ex-date is an event: the value at a price becomes that at the price less the cash.
#pragma once

#include "payoffs/contract.hpp"
#include "payoffs/schedule.hpp"

namespace quadhedge::detail {

/// Turns the value after the fall, and after the contract's own event, into that before the fall.
/// Unless the price is `exhaustible`, the value under the cash follows the line above it.
void pay_dividend(const Contract& contract, const Stop& stop, double cash, bool exhaustible);

/// Payments as a contract that remembers nothing, so that it can stop at ex-dates. It is only
/// solved: what is paid on a path is still the schedule's to say.
std::unique_ptr<Contract> payments_contract(const std::vector<Payment>& payments, const Life& life);

/// A contract that rescales(), with its curves repeated at scales that are evenly spaced in their
/// reciprocal, `density` times from 0 to that of the spot. They reach down to the price `lowest`.
std::unique_ptr<Contract> across_scales(std::shared_ptr<const Contract> contract, const Life& life,
                                        double density, double lowest);

}  // namespace quadhedge::detail
