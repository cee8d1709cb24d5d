// The band of any claim, whatever it remembers: a formula in the costless hedge's vicinity.
#include <numeric>

#include "solvers/costs/planned.hpp"
#include "solvers/costs/tuning.hpp"

namespace quadhedge::detail {
namespace {

/// Each contract is read at four points, where a table is read at one.
double effort_of(const Solution& costless) {
    return 2 + 2 * static_cast<double>(costless.memory_size());
}

class TunedSolution final : public PlannedSolution {
  public:
    TunedSolution(std::shared_ptr<const Problem> given,
                  const std::shared_ptr<const Solution>& costless)
        : PlannedSolution(std::move(given), costless, effort_of(*costless)),
          survey_(*costless_),
          weights_(tune_band(*costless_, survey_, problem().cost, aversion_)) {
        measure(std::max(weights_.largest_position,
                         std::abs(problem().holding) * problem().timeline.spot[0]));
    }

    /// The reserve is part of the value, and no part of the wealth that the position responds to.
    std::size_t evaluate(const Query& query, const Answer& answer) const override {
        if (answer.gamma) costless_->evaluate(query, {nullptr, nullptr, nullptr, answer.gamma});
        return each_point(query, [&](std::size_t i, const Vicinity& at, const BandTerms&) {
            const double neutral = at.held / at.share;
            if (answer.value) answer.value[i] = at.value;
            if (answer.rho) answer.rho[i] = at.rho;
            if (answer.neutral) answer.neutral[i] = neutral;
            if (answer.alpha) answer.alpha[i] = neutral + at.rho * at.value / query.spot[i];
        });
    }

    std::size_t band(const Query& query, const double* wealth, double* low,
                     double* high) const override {
        const double discount = problem().timeline.discount(query.step);
        return each_point(query, [&](std::size_t i, const Vicinity& at, const BandTerms& terms) {
            const double feedback = wealth ? discount * at.rho * (at.value - wealth[i]) : 0;
            const FormedBand formed(at.held + feedback, terms.band.data(), weights_.band);
            low[i] = formed.end(-1).position / at.share;
            high[i] = formed.end(1).position / at.share;
        });
    }

  private:
    /// Calls `use(point, vicinity, terms)`, with the reserve in the vicinity's value.
    template <class Use>
    std::size_t each_point(const Query& query, Use use) const {
        const auto with_interest = reserve_on(query.step);
        const ReserveTerms& weights = weights_.reserve[query.step];
        std::size_t outside = 0;
        for (std::size_t first = 0; first < query.count; first += Survey::kPoints) {
            const Query part = query.part(first, std::min(Survey::kPoints, query.count - first), 1);
            Vicinity around[Survey::kPoints];
            outside += survey_.read(part, around);
            for (std::size_t i = 0; i < part.count; ++i) {
                Vicinity& at = around[i];
                const BandTerms terms = terms_at(at, query.step == 0, problem().cost, aversion_);
                at.value += with_interest(
                    std::inner_product(weights.begin(), weights.end(), terms.reserve.begin(),
                                       query.step == 0 ? opening_cost(at, terms) : 0));
                use(first + i, at, terms);
            }
        }
        return outside;
    }

    double opening_cost(const Vicinity& at, const BandTerms& terms) const {
        const FormedBand formed(at.held, terms.band.data(), weights_.band);
        const double held = problem().holding * at.share;
        return problem().cost *
               std::max({formed.end(-1).position - held, held - formed.end(1).position, 0.0});
    }

    Survey survey_;
    TunedWeights weights_;
};

}  // namespace

std::shared_ptr<const Solution> tuned_solution(std::shared_ptr<const Problem> problem,
                                               std::shared_ptr<const Solution> costless) {
    return std::make_shared<TunedSolution>(std::move(problem), costless);
}

}  // namespace quadhedge::detail
