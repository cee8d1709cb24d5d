// The smiles of all dates, by a clock that is the total variance at the money.
#pragma once

#include <cstddef>

#include "market/smile.hpp"

namespace quadhedge::detail {

/// Takes smiles in order of expiry that have no arbitrage, and adds none between or beyond them.
class Smiles {
  public:
    explicit Smiles(std::vector<Smile> smiles);

    const std::vector<Smile>& smiles() const { return smiles_; }
    /// The clock at each expiry, which never falls.
    const std::vector<double>& variances() const { return variances_; }

    /// Writes four rows of `count`: a strike, and the three numbers of its SmilePoint. That is the
    /// strike asked for, or else the last one on its side whose price is not negligible. Black's
    /// volatility is to be held flat from there on.
    void evaluate(std::size_t count, const double* strikes, const double* clocks,
                  double* out) const;

  private:
    std::vector<Smile> smiles_;
    std::vector<double> variances_;
};

}  // namespace quadhedge::detail
