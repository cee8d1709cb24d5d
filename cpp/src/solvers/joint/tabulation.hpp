// From a payoff's Fourier series to the tables of the dates that a mesh has, in their order.
#pragma once

#include "solvers/joint/table.hpp"
#include "solvers/joint/transfer.hpp"

namespace quadhedge::detail::joint {

/// Of two assets, by fast transforms.
std::vector<Table> square_tables(const Domain& domain, const Mesh& mesh, const Transfer& transfer,
                                 const Complex* payoff);

/// Of three assets. Each date drops modes, by rows whose errors have a root sum of squares below
/// `negligible`.
std::vector<Table> cube_tables(const Domain& domain, const Mesh& mesh, const Transfer& transfer,
                               const Complex* payoff, double negligible);

}  // namespace quadhedge::detail::joint
