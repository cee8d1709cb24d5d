#include "access.hpp"
#include "models/garch.hpp"
#include "strategies/strategies.hpp"

namespace quadhedge::detail {
namespace {

GarchOptions gaussian_like(const Dynamics& model) {
    GarchOptions options;
    options.max_variance = model.variance_cap();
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

std::shared_ptr<Rule> duan_rule(std::shared_ptr<const Solution> hedge) {
    return std::make_shared<DuanRule>(hedge);
}

}  // namespace quadhedge::detail
