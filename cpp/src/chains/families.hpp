// A family of chains for each kind of model.
#pragma once

#include "chains/chain.hpp"
#include "chains/garch_moves.hpp"

namespace quadhedge::detail {

class HestonModel;

// Each `model` is a part of the problem's own.
std::unique_ptr<ChainFamily> regime_chains(const Problem& problem, const Regimes& model);
std::unique_ptr<ChainFamily> belief_chains(const Problem& problem, const Regimes& model,
                                           double tolerance);
std::unique_ptr<ChainFamily> garch_chains(const Problem& problem, const VarianceRecursion& model,
                                          double tolerance);
std::unique_ptr<ChainFamily> heston_chains(const Problem& problem, const HestonModel& model,
                                           double tolerance);

/// The first step from the starting state, as outcomes that resolve a wave of so many `radians` per
/// deviation. None unless it is one move with a density, whose return sets the next state, and has
/// no dividend or earnings.
GarchMove first_move(const Problem& problem, double radians);

}  // namespace quadhedge::detail
