// The Black-Scholes delta of any payoff. It is worked out in forward prices, where neither the
// rates nor the dividends appear.
#include "kernels/delta.hpp"

#include <algorithm>

#include "numerics/threads.hpp"
#include "pricing/black.hpp"
#include "simulation/paths.hpp"
#include "strategies/lognormal.hpp"
#include "strategies/variance.hpp"

namespace quadhedge::detail {
namespace {

/// One payment, on a timeline that ends on its date.
struct Expiring {
    std::shared_ptr<const Problem> problem;
    std::shared_ptr<const Claim> claim;
    Outlook outlook;
};

class DeltaRule : public Rule {
  public:
    DeltaRule(std::shared_ptr<const Solution> hedge, Expiring payment)
        : Rule(std::move(hedge)),
          claim_(std::move(payment.claim)),
          outlook_(std::move(payment.outlook)),
          until_(std::move(payment.problem)),
          proxies_(outlook_.covariance, problem().tradable) {}

    double price() const override {
        double value = 0;
        prices({{0, 1, timeline().spot.data(), timeline().state.data(), 0}}, &value);
        return value;
    }

    void prices(const View& view, double* out) const override {
        const int d = timeline().assets;
        Matrix covariance = Matrix::Zero(d, d);
        for (std::size_t i = 0; i < view.at.count; ++i) {
            const View one{view.at.part(i, 1, d), nullptr,
                           view.sigma ? view.sigma + i * d : nullptr};
            covariances(one, covariance.data());
            out[i] = timeline().discount(timeline().steps) *
                     expectation(first_forward(one.at.spot).data(), covariance);
        }
    }

    std::size_t hold(const View& view, double* shares) const override {
        const std::size_t d = timeline().assets, size = view.at.count * d;
        const int step = view.at.step;
        const std::vector<double> growth = log_growth(step);
        AlignedVector forward(size), log_forward(view.at.log_spot, view.at.log_spot + size);
        add_to_rows(growth, log_forward);
        for (std::size_t j = 0; j < d; ++j) {
            const double factor = std::exp(growth[j]);
            for (std::size_t i = j; i < size; i += d) forward[i] = factor * view.at.spot[i];
        }
        View ahead = view;
        ahead.at.spot = forward.data();
        ahead.at.log_spot = log_forward.data();
        const std::size_t outside = slopes(ahead, shares);
        for (std::size_t j = 0; j < d; ++j) {
            const double factor =
                std::exp(-timeline().yield(step, timeline().steps, static_cast<int>(j)));
            for (std::size_t i = j; i < size; i += d) shares[i] *= factor;
        }
        proxies_.move(view.at.count, view.at.spot, shares);
        return outside;
    }

  protected:
    /// The expected payoff from date 0.
    virtual double expectation(const double* forward, const Matrix& covariance) const = 0;
    /// The expected payoff's slopes at a view whose prices are forward prices.
    virtual std::size_t slopes(const View& view, double* out) const = 0;

    const Timeline& timeline() const { return until_->timeline; }
    /// As Outlook::to_maturity, with the earnings jumps to come.
    void covariances(const View& view, double* out) const {
        outlook_.to_maturity(view, out);
        const double jumps = timeline().jump_variance(view.at.step, timeline().steps);
        for (std::size_t i = 0; jumps > 0 && i < view.at.count; ++i) out[i] += jumps;
    }
    double years_left(int step) const {
        return timeline().maturity * (timeline().steps - step) / timeline().steps;
    }
    std::vector<double> first_forward(const double* spot) const {
        std::vector<double> forward = log_growth(0);
        for (int j = 0; j < timeline().assets; ++j) forward[j] = spot[j] * std::exp(forward[j]);
        return forward;
    }

    std::shared_ptr<const Claim> claim_;
    Outlook outlook_;

  private:
    /// ln(forward / spot), per asset.
    std::vector<double> log_growth(int step) const {
        std::vector<double> growth;
        for (int j = 0; j < timeline().assets; ++j)
            growth.push_back(timeline().log_discount[step] - timeline().log_discount.back() -
                             timeline().yield(step, timeline().steps, j));
        return growth;
    }

    std::shared_ptr<const Problem> until_;
    Proxies proxies_;
};

/// Calls, puts, digitals and their sums.
class ClosedFormDelta final : public DeltaRule {
  public:
    ClosedFormDelta(std::shared_ptr<const Solution> hedge, Expiring payment)
        : DeltaRule(std::move(hedge), std::move(payment)), shape_(claim_->polyline()->positive()) {}

  private:
    double expectation(const double* forward, const Matrix& covariance) const override {
        const double deviation = std::sqrt(covariance(0, 0));
        double sum = shape_.left(*forward);
        for (const Knot& knot : shape_.knots) {
            const double d2 = std::log(*forward / knot.strike) / deviation - deviation / 2;
            sum +=
                knot.kink * black(1, *forward, knot.strike, deviation) + knot.jump * normal_cdf(d2);
        }
        return sum;
    }

    std::size_t slopes(const View& view, double* out) const override {
        std::vector<double> variance(view.at.count);
        covariances(view, variance.data());
        std::fill_n(out, view.at.count, shape_.left.slope);
        for (const Knot& knot : shape_.knots)
            delta_kernels().add_knot(view.at.count, view.at.log_spot, variance.data(),
                                     std::log(knot.strike), knot.kink, knot.jump / knot.strike,
                                     out);
        return 0;
    }

    Polyline shape_;
};

/// Any payoff at one covariance. Under a martingale the optimal value is the expected payoff.
class SolvedDelta final : public DeltaRule {
  public:
    SolvedDelta(const std::shared_ptr<const Solution>& hedge, Expiring payment)
        : DeltaRule(hedge, std::move(payment)) {
        const int d = timeline().assets;
        for (int j = 0; j < d; ++j) sigma_.push_back(std::sqrt(outlook_.covariance(j, j)));
        Setup setup;
        setup.spot = first_forward(timeline().spot.data());
        setup.maturity = timeline().maturity;
        setup.steps = timeline().steps;
        setup.memory_budget = timeline().memory_budget;
        setup.earnings = timeline().earnings;
        martingale_ = solve_again(claim_, lognormal_model(outlook_.covariance, 0.0), setup);
    }

    const Solution* solution() const override { return martingale_.get(); }

  private:
    double expectation(const double* forward, const Matrix&) const override {
        double value = 0;
        martingale_->values({0, 1, forward, nullptr, 0}, &value);
        return value;
    }

    std::size_t slopes(const View& view, double* out) const override {
        std::vector<double> deviation = sigma_;
        for (double& x : deviation) x *= std::sqrt(years_left(view.at.step));
        Query at = view.at;
        at.state_stride = 0;  // the hedged model's state means nothing to this solution
        return value_slopes(*martingale_, at, deviation.data(), out);
    }

    std::vector<double> sigma_;
    std::shared_ptr<const Solution> martingale_;
};

/// Any payoff, where each path has a covariance of its own.
class IntegratedDelta final : public DeltaRule {
  public:
    IntegratedDelta(std::shared_ptr<const Solution> hedge, Expiring payment)
        : DeltaRule(std::move(hedge), std::move(payment)), rule_(timeline().assets) {}

  private:
    double expectation(const double* forward, const Matrix& covariance) const override {
        double value = 0, unused[max_assets];
        rule_.expect(*claim_, 1, forward, covariance.data(), &value, unused);
        return value;
    }

    std::size_t slopes(const View& view, double* out) const override {
        const std::size_t d = timeline().assets, batch = rule_.batch();
        std::vector<double> covariance(batch * d * d), unused(batch);
        View part = view;
        for (std::size_t i = 0; i < view.at.count; i += batch) {
            poll();
            part.at.count = std::min(batch, view.at.count - i);
            part.at.state = view.at.state + i * view.at.state_stride;
            if (view.sigma) part.sigma = view.sigma + i * d;
            covariances(part, covariance.data());
            rule_.expect(*claim_, part.at.count, view.at.spot + i * d, covariance.data(),
                         unused.data(), out + i * d);
        }
        return 0;
    }

    LognormalRule rule_;
};

/// The deltas of a book's parts, each until its own date.
class BookDelta final : public Rule {
  public:
    using Parts = std::vector<std::pair<int, std::shared_ptr<Rule>>>;
    BookDelta(std::shared_ptr<const Solution> hedge, Parts parts)
        : Rule(std::move(hedge)), parts_(std::move(parts)) {}

    double price() const override {
        double sum = 0;
        for (const auto& part : parts_) sum += part.second->price();
        return sum;
    }
    void prices(const View& view, double* out) const override {
        add_up(view, 1, out, [&](const Rule& rule, double* part) { rule.prices(view, part); });
    }
    std::size_t hold(const View& view, double* shares) const override {
        std::size_t outside = 0;
        add_up(view, problem().timeline.assets, shares, [&](const Rule& rule, double* part) {
            outside = std::max(outside, rule.hold(view, part));
        });
        return outside;
    }
    void prepare() override {
        for (const auto& part : parts_) part.second->prepare();
    }

  private:
    template <class Ask>
    void add_up(const View& view, std::size_t each, double* out, Ask ask) const {
        std::vector<double> part(view.at.count * each);
        std::fill_n(out, part.size(), 0.0);
        for (const auto& [date, rule] : parts_) {
            if (date <= view.at.step) continue;
            ask(*rule, part.data());
            for (std::size_t i = 0; i < part.size(); ++i) out[i] += part[i];
        }
    }

    Parts parts_;
};

/// With `solve`, a payoff of constant volatility that has no closed form is solved for its delta.
std::shared_ptr<Rule> rule_for(const std::shared_ptr<const Solution>& hedge,
                               const Volatility& volatility, bool solve) {
    if (!hedge->problem().timeline.cash_dividends.empty())
        return solved_delta_rule(hedge, hedge->shared_claim(), volatility);
    BookDelta::Parts parts;
    const auto until = [&](int date, std::shared_ptr<const Claim> claim) {
        const auto problem = std::make_shared<Problem>(hedge->problem());
        problem->timeline = problem->timeline.until(date);
        return Expiring{problem, std::move(claim), Outlook(*problem, volatility)};
    };
    for (const auto& [date, claim] : hedge->schedule().payments) {
        Expiring payment = until(date, claim);
        auto& rule = parts.emplace_back(date, nullptr).second;
        if (hedge->problem().timeline.assets == 1 && claim->polyline()) {
            rule = std::make_shared<ClosedFormDelta>(hedge, std::move(payment));
        } else if (solve && payment.outlook.constant) {
            rule = std::make_shared<SolvedDelta>(hedge, std::move(payment));
        } else {
            rule = std::make_shared<IntegratedDelta>(hedge, std::move(payment));
        }
    }
    if (hedge->claim().plain()) return parts[0].second;
    if (hedge->memory_size() > 0)
        parts.emplace_back(
            hedge->problem().timeline.steps,
            solved_delta_rule(hedge, book_claim(hedge->schedule().contracts), volatility));
    return std::make_shared<BookDelta>(hedge, std::move(parts));
}

}  // namespace

std::shared_ptr<Rule> delta_rule(std::shared_ptr<const Solution> hedge,
                                 const Volatility& volatility) {
    return rule_for(hedge, volatility, true);
}

bool black_scholes_curve(const std::shared_ptr<const Solution>& hedge, std::size_t count,
                         const double* spot, double* values, double* shares) {
    const Timeline& timeline = hedge->problem().timeline;
    std::vector<double> logs(spot, spot + count * timeline.assets);
    for (double& x : logs) x = std::log(x);
    std::vector<double> memory(count * hedge->memory_size());
    const View view{{0, count, spot, timeline.state.data(), 0, false, logs.data(), memory.data(),
                     hedge->memory_size()}};
    hedge->recall(view.at, nullptr, 0, memory.data());
    const auto rule = rule_for(hedge, {Volatility::kForecast, {}}, false);
    rule->hold(view, shares);
    rule->prices(view, values);
    const auto& payments = hedge->schedule().payments;
    return timeline.assets == 1 &&
           std::all_of(payments.begin(), payments.end(),
                       [](const Payment& payment) { return payment.claim->polyline(); });
}

}  // namespace quadhedge::detail
