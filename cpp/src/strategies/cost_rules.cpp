// Below, c is the cost, a the aversion, t the years to the horizon and D their discount factor.
#include "strategies/cost_rules.hpp"

#include "kernels/elementary.hpp"
#include "solvers/costs/costs.hpp"
#include "strategies/variance.hpp"

namespace quadhedge::detail {
namespace {

/// Half the central difference that gives gamma, in deviations of one step. A delta in closed form
/// then gives seven digits. One that is itself a difference needs the wider bump.
constexpr double kFineBump = 1e-3, kWideBump = 0.1;

/// A delta at a volatility of its own for each path.
class AdjustedDelta : public Rule {
  public:
    AdjustedDelta(const std::shared_ptr<const Solution>& hedge, const Volatility& volatility,
                  double cost)
        : Rule(hedge),
          cost_(cost),
          outlook_(problem(), volatility),
          per_path_(delta_rule(hedge, {Volatility::kPerPath, {}})) {}

  protected:
    const Timeline& timeline() const { return problem().timeline; }
    double step_years() const { return timeline().maturity / timeline().steps; }
    double years_left(const View& view) const {
        return step_years() * (timeline().steps - view.at.step);
    }

    /// The yearly volatility of each path, before any adjustment.
    std::vector<double> volatilities(const View& view) const {
        std::vector<double> sigma(view.at.count);
        outlook_.to_maturity(view, sigma.data());
        for (double& x : sigma) x = std::sqrt(x / years_left(view));
        return sigma;
    }

    static View at_volatility(View view, const std::vector<double>& sigma) {
        view.sigma = sigma.data();
        return view;
    }

    double cost_;
    Outlook outlook_;
    std::shared_ptr<Rule> per_path_;
};

/// Leland (1985): the delta at the variance σ² (1 + 2 c √(2 / π) / (σ √Δt)).
class LelandRule final : public AdjustedDelta {
  public:
    using AdjustedDelta::AdjustedDelta;

    double price() const override {
        const View start{{0, 1, timeline().spot.data(), timeline().state.data(), 0}};
        return delta_rule({per_path_, &owner()}, {Volatility::kGiven, raised(start)})->price();
    }
    void prices(const View& view, double* out) const override {
        per_path_->prices(at_volatility(view, raised(view)), out);
    }
    std::size_t hold(const View& view, double* shares) const override {
        return per_path_->hold(at_volatility(view, raised(view)), shares);
    }

  private:
    std::vector<double> raised(const View& view) const {
        const double spread = 2 * cost_ * std::sqrt(2 / (kPi * step_years()));
        std::vector<double> sigma = volatilities(view);
        for (double& x : sigma) x = std::sqrt(x * (x + spread));
        return sigma;
    }
};

/// Trades to the nearer end of a band around a delta, and starts from the Black-Scholes price.
class BandRule final : public AdjustedDelta {
  public:
    BandRule(const std::shared_ptr<const Solution>& hedge, CostRuleKind kind,
             const Volatility& volatility, double cost, double aversion)
        : AdjustedDelta(hedge, volatility, cost),
          kind_(kind),
          aversion_(aversion),
          plain_(delta_rule(hedge, volatility)),
          bump_(hedge->memory_size() > 0 ? kWideBump : kFineBump) {
        for (const Payment& payment : hedge->schedule().payments)
            if (!payment.claim->polyline()) bump_ = kWideBump;
    }

    double price() const override { return plain_->price(); }
    void prices(const View& view, double* out) const override { plain_->prices(view, out); }
    const Solution* solution() const override { return plain_->solution(); }
    void prepare() override { plain_->prepare(); }

    std::size_t hold(const View& view, double* shares) const override {
        std::vector<double> sigma = volatilities(view), width = gammas(view, sigma);
        const double t = years_left(view), a = aversion_, c = cost_;
        const double discount =
            timeline().discount(timeline().steps) / timeline().discount(view.at.step);
        std::size_t outside = 0;
        if (kind_ == CostRuleKind::whalley_wilmott) {
            // Whalley and Wilmott (1997): the delta ± (3 c S D Γ² / 2a)^(1/3).
            for (std::size_t i = 0; i < width.size(); ++i)
                width[i] = std::cbrt(1.5 * c * view.at.spot[i] * discount * square(width[i]) / a);
            outside = plain_->hold(view, shares);
        } else {
            // Zakamouline (2006), whose constants are his fit to the bands of exponential utility.
            const double wider = 1.12 * std::pow(c, 0.31) * std::pow(t, 0.05);
            const double wilder = 4.76 * std::pow(c, 0.78) * std::pow(t, -0.02);
            for (std::size_t i = 0; i < width.size(); ++i) {
                const double spot = view.at.spot[i], gamma = width[i];
                const double scale = std::sqrt(std::sqrt(discount / sigma[i]));
                width[i] =
                    c / (a * spot * square(sigma[i]) * t) + wider * scale * std::sqrt(gamma / a);
                sigma[i] *=
                    std::sqrt(1 + wilder * scale * std::pow(a * square(spot) * gamma, 0.15));
            }
            outside = per_path_->hold(at_volatility(view, sigma), shares);
        }
        for (std::size_t i = 0; i < width.size(); ++i)
            shares[i] = std::clamp(view.holding[i], shares[i] - width[i], shares[i] + width[i]);
        return outside;
    }

  private:
    /// The absolute gamma of each path.
    std::vector<double> gammas(const View& view, const std::vector<double>& sigma) const {
        const std::size_t count = view.at.count;
        const double bump = bump_ * std::sqrt(step_years());
        std::vector<double> spot(count), log_spot(count), up(count), down(count);
        View moved = view;
        moved.at.spot = spot.data(), moved.at.log_spot = log_spot.data();
        for (const double side : {1.0, -1.0}) {
            for (std::size_t i = 0; i < count; ++i)
                log_spot[i] = view.at.log_spot[i] + side * bump * sigma[i];
            elementary_kernels().exp(count, log_spot.data(), spot.data());
            plain_->hold(moved, side > 0 ? up.data() : down.data());
        }
        for (std::size_t i = 0; i < count; ++i)
            up[i] = std::abs(up[i] - down[i]) / (2 * bump * sigma[i] * view.at.spot[i]);
        return up;
    }

    CostRuleKind kind_;
    double aversion_;
    std::shared_ptr<Rule> plain_;
    double bump_;
};

}  // namespace

std::shared_ptr<Rule> cost_rule(std::shared_ptr<const Solution> hedge, CostRuleKind kind,
                                const Volatility& volatility, double cost,
                                std::optional<double> aversion) {
    if (kind == CostRuleKind::leland) return std::make_shared<LelandRule>(hedge, volatility, cost);
    if (!aversion)
        aversion =
            hedge->costless() ? hedge->risk_aversion() : planned_aversion(hedge->problem(), *hedge);
    return std::make_shared<BandRule>(hedge, kind, volatility, cost, *aversion);
}

}  // namespace quadhedge::detail
