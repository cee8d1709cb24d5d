// What every method produces, and all that queries and simulations see of it.
#pragma once

#include <mutex>

#include "models/market.hpp"
#include "payoffs/claim.hpp"
#include "quadhedge/hedge.hpp"

namespace quadhedge::detail {

/// All that is to be solved but the payoff.
struct Problem {
    Problem(const Model& model, const Setup& setup, bool locally = false);

    std::shared_ptr<const Dynamics> dynamics;
    Market market;
    std::vector<int> tradable;  ///< ascending
    std::optional<double> capital;
    /// The locally optimal rule: every step is solved as if γ were 1 at the next date. Its position
    /// is the one at a wealth equal to the value, whatever the wealth.
    bool local;
};

/// Points of one date before maturity, all checked already.
struct Query {
    int step;
    std::size_t count;
    const double* spot;        ///< [point][asset]
    const double* state;       ///< [point][state]
    std::size_t state_stride;  ///< 0 where all points share one state
    /// Part of many queries, so tables may be built for it. Otherwise nothing may be allocated.
    bool bulk = false;
    const double* log_spot = nullptr;  ///< where the caller has it anyway
};

/// Outputs in the money of the query's date; those left null are skipped. The position in an asset
/// is alpha − rho × wealth / spot. From probabilities p of seen regimes, with A = E[Δ Δᵀ γ']:
/// position = (Σ p A)⁻¹ Σ p A (α − b wealth), gamma = Σ p γ and value = Σ p γ C / gamma.
struct Answer {
    double* value = nullptr;  ///< [point]
    double* alpha = nullptr;  ///< [point][asset]
    double* rho = nullptr;    ///< [point][asset]
    double* gamma = nullptr;  ///< [point]
    /// [point][asset]: the position at a wealth equal to the value.
    double* neutral = nullptr;
};

struct Risk {
    double mean_square = 0;                ///< from the optimal capital
    std::optional<double> rmse_std_error;  ///< where it is measured on paths
    std::string warning;                   ///< why it may miss its tolerance, if so
};

/// Safe to use from many threads at once.
class Solution {
  public:
    virtual ~Solution() = default;

    const Problem& problem() const { return *problem_; }
    const Claim& claim() const { return *claim_; }
    const Diagnostics& diagnostics() const { return diagnostics_; }
    double price() const { return price_; }
    /// The initial wealth: the price unless the problem fixes it.
    double capital() const { return problem_->capital.value_or(price_); }
    const std::vector<double>& shares() const { return shares_; }
    const Risk& risk() const;
    /// From capital().
    double rmse() const;

    /// Returns how many of the points lie outside the range covered, where the answer is only an
    /// extrapolation.
    virtual std::size_t evaluate(const Query& query, const Answer& answer) const = 0;
    /// Builds what bulk queries at every date need, in parallel, or refuses past the memory budget.
    virtual void prepare() const {}
    /// Whether queries at this date meet their tolerance.
    virtual bool accurate_at(int /*step*/) const { return true; }

    /// Like evaluate, for any date up to maturity, where the value is the payoff.
    std::size_t values(const Query& query, double* out) const;
    /// Positions [point][asset]. `wealth` has an entry per point, or is null for the value.
    std::size_t positions(const Query& query, const double* wealth, double* out) const;
    /// Fails unless the query's date is from 0 to `last` and its points are valid.
    void check(const Query& query, int last) const;

  protected:
    Solution(std::shared_ptr<const Problem> problem, std::shared_ptr<const Claim> claim);
    /// Reads the price and the first position. The last call of a derived constructor.
    void finish();
    virtual Risk compute_risk() const = 0;

    Diagnostics diagnostics_;

  private:
    std::shared_ptr<const Problem> problem_;
    std::shared_ptr<const Claim> claim_;
    double price_ = 0, gamma_ = 1;
    std::vector<double> shares_;
    mutable std::mutex risk_mutex_;
    mutable std::optional<Risk> risk_;
};

using Claims = std::vector<std::shared_ptr<const Claim>>;
using Solutions = std::vector<std::shared_ptr<const Solution>>;

/// A solution per claim, by `method` or the default one.
Solutions solve_claims(const std::shared_ptr<const Problem>& problem, const Claims& claims,
                       const Method& method);

// The methods behind it.
Solutions solve_convolution(const std::shared_ptr<const Problem>& problem, const Claims& claims,
                            const Convolution& method);
Solutions solve_joint_convolution(const std::shared_ptr<const Problem>& problem,
                                  const Claims& claims, const Convolution& method);
Solutions solve_monte_carlo_grid(const std::shared_ptr<const Problem>& problem,
                                 const Claims& claims, const MonteCarloGrid& method);
Solutions solve_regression(const std::shared_ptr<const Problem>& problem, const Claims& claims,
                           const Regression& method);

}  // namespace quadhedge::detail
