// The rules that read a solution: its positions, or the slope of its value.
#include "simulation/rules.hpp"

#include <algorithm>

#include "access.hpp"
#include "models/garch.hpp"
#include "numerics/threads.hpp"
#include "simulation/position_table.hpp"

namespace quadhedge::detail {
namespace {

/// Half a central difference, in deviations: a call's delta is then off by 1e-6 at most.
constexpr double kBump = 0.004;

class SolutionRule final : public Rule {
  public:
    explicit SolutionRule(std::shared_ptr<const Solution> solution)
        : Rule(std::move(solution)), tables_(problem().timeline.steps) {}

    double price() const override { return owner().capital(); }
    void prices(const View& view, double* out) const override {
        problem().capital ? Rule::prices(view, out) : void(owner().values(view.at, out));
    }
    const Solution* solution() const override { return &owner(); }
    std::size_t hold(const View& view, double* shares) const override {
        const auto& table = tables_[view.at.step];
        return table ? table->positions(view.at, view.wealth, shares)
                     : owner().positions(view.at, view.wealth, shares, view.holding);
    }

    const PositionTable* table(int step) const override {
        return step < problem().timeline.steps && tables_[step] ? &*tables_[step] : nullptr;
    }

    void prepare() override {
        owner().prepare();
        if (problem().cost > 0 || !owner().claim().plain()) return;
        parallel_for(tables_.size(), 2e-5 * problem().timeline.steps, [&](std::size_t step) {
            tables_[step] = PositionTable::fit(owner(), static_cast<int>(step));
        });
    }

  private:
    std::vector<std::optional<PositionTable>> tables_;  // by date
};

GarchOptions gaussian_like(const Dynamics& model) {
    GarchOptions options;
    options.max_variance = model.variance_recursion()->max_variance();
    options.period = model.period();
    return options;
}

/// Duan's measure: the excess log-return is Gaussian with mean −h/2 and variance h, and the
/// variance responds to it as it does under the physical model.
class DuanGarch final : public Garch {
  public:
    /// `carry` turns an excess return into the physical model's own.
    DuanGarch(const std::shared_ptr<const Dynamics>& physical, double carry)
        : Garch(gaussian_like(*physical)),
          physical_(physical, physical->variance_recursion()),
          carry_(carry) {}

    bool in_excess() const override { return true; }
    /// Only a guide to the scale: the solve is always given its state.
    double stationary_state() const override { return physical_->stationary_state(); }

    void log_return(std::size_t count, const double* h, const double* e, double* y) const override {
        for (std::size_t i = 0; i < count; ++i) y[i] = std::sqrt(h[i]) * e[i] - h[i] / 2;
    }

    void innovation(std::size_t count, const double* h, const double* y, double* e) const override {
        for (std::size_t i = 0; i < count; ++i) e[i] = (y[i] + h[i] / 2) / std::sqrt(h[i]);
    }

    void raw_update(std::size_t count, const double* h, const double* e,
                    double* next) const override {
        std::vector<double> shifted(count);
        log_return(count, h, e, shifted.data());
        for (double& y : shifted) y += carry_;
        physical_->innovation(count, h, shifted.data(), shifted.data());
        physical_->raw_update(count, h, shifted.data(), next);
    }

  private:
    std::shared_ptr<const VarianceRecursion> physical_;
    double carry_;
};

class DuanRule final : public Rule {
  public:
    explicit DuanRule(const std::shared_ptr<const Solution>& hedge) : Rule(hedge) {
        const Timeline& timeline = problem().timeline;
        double carry = 0;  // a model cannot vary with the date, so this takes the mean rate
        for (int k = 0; k < timeline.steps; ++k) carry -= timeline.shift(k, 0) / timeline.steps;
        Setup setup = timeline.setup();
        setup.state = timeline.state[0];
        martingale_ = solve_again(
            hedge->shared_claim(),
            Access::model(std::make_shared<DuanGarch>(problem().dynamics, carry)), setup);
    }

    double price() const override { return martingale_->price(); }
    void prices(const View& view, double* out) const override { martingale_->values(view.at, out); }
    const Solution* solution() const override { return martingale_.get(); }
    std::size_t hold(const View& view, double* shares) const override {
        const Timeline& timeline = problem().timeline;
        const double deviation =
            std::sqrt(timeline.state[0] * timeline.moves * (timeline.steps - view.at.step));
        return value_slopes(*martingale_, view.at, &deviation, shares);
    }

  private:
    std::shared_ptr<const Solution> martingale_;
};

}  // namespace

std::shared_ptr<Rule> solution_rule(std::shared_ptr<const Solution> solution) {
    return std::make_shared<SolutionRule>(std::move(solution));
}

std::shared_ptr<Rule> duan_rule(std::shared_ptr<const Solution> hedge) {
    return std::make_shared<DuanRule>(hedge);
}

std::shared_ptr<const Solution> solve_again(const std::shared_ptr<const Claim>& claim,
                                            const Model& model, const Setup& setup) {
    return solve_claims(std::make_shared<Problem>(model, setup), {claim}, {})[0];
}

std::size_t value_slopes(const Solution& solution, const Query& at, const double* deviation,
                         double* slopes) {
    const std::size_t d = solution.problem().timeline.assets, size = at.count * d;
    std::vector<double> spot(at.spot, at.spot + size), log_spot(at.log_spot, at.log_spot + size);
    std::vector<double> above(at.count), below(at.count);
    Query moved = at;
    moved.spot = spot.data();
    moved.log_spot = log_spot.data();
    std::size_t outside = 0;
    for (std::size_t j = 0; j < d; ++j) {
        const auto displace = [&](double share) {
            const double log_factor = std::log1p(share);
            for (std::size_t i = j; i < size; i += d) {
                spot[i] = at.spot[i] * (1 + share);
                log_spot[i] = at.log_spot[i] + log_factor;
            }
        };
        const double bump = kBump * std::min(deviation[j], 1.0);
        displace(bump);
        outside = std::max(outside, solution.values(moved, above.data()));
        displace(-bump);
        outside = std::max(outside, solution.values(moved, below.data()));
        displace(0);
        for (std::size_t i = 0; i < at.count; ++i)
            slopes[i * d + j] = (above[i] - below[i]) / (2 * bump * at.spot[i * d + j]);
    }
    return outside;
}

}  // namespace quadhedge::detail
