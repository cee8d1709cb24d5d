// One date's positions as cubics in the log price. They are several times quicker to read than the
// solution, which serves any price and any state.
#pragma once

#include "hedging/solution.hpp"
#include "kernels/account.hpp"

namespace quadhedge::detail {

class PositionTable {
  public:
    /// Empty unless the model is a smooth random walk of one asset, and the cubics are found to
    /// meet the solution's tolerance.
    static std::optional<PositionTable> fit(const Solution& solution, int step);

    /// As Solution::positions. Prices beyond the table go to the solution.
    std::size_t positions(const Query& query, const double* wealth, double* out) const;
    /// AccountKernels::roll, to this table's positions.
    bool roll(const Holdings& holdings, const Passage& passage) const {
        return account_kernels().roll(holdings, passage, cubics(), rho_);
    }

  private:
    Cubics cubics() const {
        return {origin_, density_, coefficients_.size() / 4, coefficients_.data()};
    }
    PositionTable(const Solution& solution, double origin)
        : solution_(&solution), origin_(origin) {}
    /// Whether this many cells over `length` are enough.
    bool fill(int step, double length, std::size_t cells);

    const Solution* solution_;
    double origin_;
    double density_ = 0;
    double rho_ = 0;
    std::vector<double> coefficients_;
};

}  // namespace quadhedge::detail
