// A claim as lines, which are hedged exactly, plus a few value functions, shifted and scaled.
#pragma once

#include <map>

#include "solvers/convolution/value_function.hpp"

namespace quadhedge::detail {

/// weight × function(ln(price carried to maturity / anchor))
struct ScaledFunction {
    std::shared_ptr<const ValueFunction> function;
    double anchor, weight;
    double size;  ///< the money to which the tolerance applies
};

/// One date's payment, as a polyline or as the samples of a user's function.
struct Cashflow {
    int date;
    std::shared_ptr<const Claim> claim;
    const Polyline* polyline;
    std::optional<Sampled> sampled;
    double size;  ///< the money to which the tolerance applies
};

/// A claim's payments by date.
struct Cashflows {
    std::vector<Cashflow> flows;
    bool jumps = false;

    double size() const;
    /// Those that are not linear, with the spot at 0. They keep only what counts on paths between
    /// these log prices.
    DatedPayoffs within(const Discretisation& grid, double from, double to) const;
};

struct Decomposition {
    std::shared_ptr<const Discretisation> grid;
    Cashflows cash;
    /// Each with the date on which it is paid, as a line in the final price.
    std::vector<std::pair<int, Line>> lines;
    std::vector<ScaledFunction> pieces;
};

/// Takes claims apart, and shares the grids and the unit value functions among them.
class Decomposer {
  public:
    Decomposer(std::shared_ptr<const Problem> problem, std::optional<double> tolerance)
        : problem_(std::move(problem)), tolerance_(tolerance) {}

    Cashflows cashflows(const std::shared_ptr<const Claim>& claim);
    Decomposition decompose(const std::shared_ptr<const Claim>& claim);
    const std::shared_ptr<const Discretisation>& grid(bool jumps);

  private:
    const std::shared_ptr<const ValueFunction>& unit(bool digital, int date);
    void add_units(const Cashflow& flow, Decomposition& parts);

    std::shared_ptr<const Problem> problem_;
    std::optional<double> tolerance_;
    std::shared_ptr<const Discretisation> grids_[2];
    std::shared_ptr<const Response> responses_[2];  // theirs of maturity, until claims take them
    std::map<std::pair<bool, int>, std::shared_ptr<const ValueFunction>> units_;
};

}  // namespace quadhedge::detail
