// What every method produces, and all that queries and simulations see of it.
#pragma once

#include <mutex>

#include "models/timeline.hpp"
#include "payoffs/schedule.hpp"
#include "quadhedge/hedge.hpp"

namespace quadhedge::detail {

/// All that is to be solved but the payoff.
struct Problem {
    Problem(const Model& model, const Setup& setup, bool locally = false);

    std::shared_ptr<const Dynamics> dynamics;
    Timeline timeline;
    std::vector<int> tradable;  ///< ascending
    std::optional<double> capital;
    /// The locally optimal rule: every step is solved as if γ were 1 at the next date. Its position
    /// is the one at a wealth equal to the value, whatever the wealth.
    bool local;
    double cost;
    std::optional<double> risk_aversion;
    double holding;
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
    /// [point][slot]: what each contract on the path remembers, this date's price included.
    const double* memory = nullptr;
    std::size_t memory_stride = 0;

    /// `size` of the points, from `first` on.
    Query part(std::size_t first, std::size_t size, std::size_t assets) const;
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
    const std::shared_ptr<const Claim>& shared_claim() const { return claim_; }
    const Schedule& schedule() const { return schedule_; }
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

    /// Whether risk() is measured on simulated paths.
    virtual bool measures_risk() const { return false; }

    /// Like evaluate, for any date. At maturity the value is what is due then.
    std::size_t values(const Query& query, double* out) const;
    /// Positions [point][asset]. `wealth` has an entry per point, or is null for the value. With a
    /// trading cost they lie in the band, nearest to `holding`. Without one that is the problem's
    /// at date 0, and later the costless position.
    std::size_t positions(const Query& query, const double* wealth, double* out,
                          const double* holding = nullptr) const;

    /// The solution that a hedge with trading costs is laid around; otherwise null.
    virtual std::shared_ptr<const Solution> costless() const { return nullptr; }
    /// The holdings between which not to trade, for one asset.
    virtual std::size_t band(const Query& query, const double* wealth, double* low,
                             double* high) const;
    virtual double expected_cost() const { return 0; }
    virtual double risk_aversion() const { return 0; }

    /// The numbers that a path must remember: one per contract on the path, and for a mean one
    /// per asset.
    std::size_t memory_size() const { return memory_size_; }
    /// Whether the memory at this date depends on earlier prices.
    virtual bool needs_past(int step) const;
    /// Whether settle reads the model's state, as a right to exercise does.
    virtual bool exercisable() const;
    /// Takes in the prices of a date, from 0 on: starts `memory` or moves it on, and writes what is
    /// paid. Returns false, and leaves `paid` alone, on a date when nothing can be.
    virtual bool settle(const Query& query, double* memory, double* paid) const;
    /// The memory of the query's points. `past` is [point][earlier date][asset], with a `stride` of
    /// 0 where all share one, or null. The model's states on those dates are filtered from it.
    void recall(const Query& query, const double* past, std::size_t stride, double* memory) const;
    /// For the exercisable contract `index`, not yet exercised: the payoff less the value of going
    /// on.
    virtual void exercise_gains(std::size_t index, const Query& query, double* gains) const;

    /// Fails unless the query's date is from 0 to `last` and its points are valid.
    void check(const Query& query, int last) const;

  protected:
    Solution(std::shared_ptr<const Problem> problem, std::shared_ptr<const Claim> claim);
    /// Reads the price and the first position. The last call of a derived constructor.
    void finish();
    virtual Risk compute_risk() const = 0;

    Diagnostics diagnostics_;

  private:
    std::size_t positions_in_band(const Query& query, const double* wealth, double* out,
                                  const double* holding) const;

    std::shared_ptr<const Problem> problem_;
    std::shared_ptr<const Claim> claim_;
    Schedule schedule_;
    std::size_t memory_size_ = 0;
    double price_ = 0, gamma_ = 1;
    std::vector<double> shares_;
    mutable std::mutex risk_mutex_;
    mutable std::optional<Risk> risk_;
};

using Claims = std::vector<std::shared_ptr<const Claim>>;
using Solutions = std::vector<std::shared_ptr<const Solution>>;

}  // namespace quadhedge::detail
