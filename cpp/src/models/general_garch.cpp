// The paper's general GARCH type, from a user's two functions.
#include <algorithm>

#include "models/garch.hpp"
#include "numerics/checks.hpp"

namespace quadhedge {
namespace detail {
namespace {

/// The states searched for the cap and for the stationary state.
constexpr double kLowestState = 1e-12, kHighestState = 1e6;

/// The lowest state at which `reached` turns true, or infinity if it never does.
double first_state(const std::function<bool(double)>& reached, double highest) {
    double low = kLowestState, high = low;
    while (reached(high) && high < highest) low = high *= 4;
    while (!reached(high)) {
        if (high >= highest) return kInfinity;
        low = high;
        high = std::min(4 * high, highest);
    }
    if (low == high) return kInfinity;
    for (int halving = 0; halving < 54; ++halving) {
        const double middle = (low + high) / 2;
        (reached(middle) ? high : low) = middle;
    }
    return high;
}

class GeneralGarch final : public Garch {
  public:
    GeneralGarch(PairFunction log_return, PairFunction update, const GarchOptions& options)
        : Garch(options),
          log_return_(std::move(log_return)),
          update_(std::move(update)),
          rule_(innovations().rule(0)) {
        if (options.mean || options.risk_premium != 0)
            fail("GarchType takes no mean or risk_premium: put them in log_return");
        // h need not be a variance, so the cap is the state whose return has max_variance.
        const auto too_wild = [&](double h) {
            return !(moments(log_return_, h).second < max_variance());
        };
        const double cap = std::min(first_state(too_wild, kHighestState), kHighestState);
        set_cap(std::abs(cap / max_variance() - 1) < 1e-9 ? max_variance() : cap);
    }

    bool in_excess() const override { return true; }

    /// The state that the update leaves unchanged on average.
    double stationary_state() const override {
        return first_state([&](double h) { return moments(update_, h).first <= h; }, cap());
    }

    void log_return(std::size_t count, const double* h, const double* e, double* y) const override {
        call(log_return_, "log_return", -kInfinity, count, h, e, y);
    }

    void raw_update(std::size_t count, const double* h, const double* e,
                    double* next) const override {
        call(update_, "update", 0, count, h, e, next);
    }

    /// The secant method, on all the pairs at once. A return that is linear in e takes one turn.
    void innovation(std::size_t count, const double* h, const double* y, double* e) const override {
        std::vector<double> older(count, -1.0), newer(count, 1.0), at_older(count), at_newer(count);
        log_return(count, h, older.data(), at_older.data());
        for (int turn = 0; turn < 60; ++turn) {
            log_return(count, h, newer.data(), at_newer.data());
            bool solved = true;
            for (std::size_t i = 0; i < count; ++i) {
                const double miss = at_newer[i] - y[i];
                if (std::abs(miss) <= 1e-15 + 1e-13 * std::abs(y[i])) continue;
                solved = false;
                const double step = miss * (newer[i] - older[i]) / (at_newer[i] - at_older[i]);
                older[i] = newer[i];
                at_older[i] = at_newer[i];
                const double limit = 2 + std::abs(newer[i]);
                newer[i] -= std::isfinite(step) ? std::clamp(step, -limit, limit) : 1;
            }
            if (solved) return void(std::copy(newer.begin(), newer.end(), e));
        }
        fail(
            "no innovation gives an observed return under this log_return: to filter prices it "
            "must rise or fall steadily with e");
    }

  private:
    static void call(const PairFunction& function, const char* name, double floor,
                     std::size_t count, const double* h, const double* e, double* out) {
        std::vector<double> result(count);
        function(count, h, e, result.data());
        for (std::size_t i = 0; i < count; ++i)
            if (!(result[i] > floor) || !std::isfinite(result[i]))
                fail(name, " gives ", result[i], " at h = ", h[i], " and e = ", e[i],
                     ": it must give a finite number", floor == 0 ? " above zero" : "");
        std::copy(result.begin(), result.end(), out);
    }

    /// The mean and the variance over e.
    std::pair<double, double> moments(const PairFunction& function, double h) const {
        const std::size_t count = rule_.nodes.size();
        std::vector<double> states(count, h), values(count);
        function(count, states.data(), rule_.nodes.data(), values.data());
        double mean = 0, variance = 0;
        for (std::size_t q = 0; q < count; ++q) mean += rule_.weights[q] * values[q];
        for (std::size_t q = 0; q < count; ++q)
            variance += rule_.weights[q] * square(values[q] - mean);
        return {mean, variance};
    }

    PairFunction log_return_, update_;
    Quadrature rule_;
};

PairFunction on_pairs(GarchType::Function function) {
    if (!function) fail("log_return and update must both be functions");
    return [f = std::move(function)](std::size_t count, const double* h, const double* e,
                                     double* out) {
        for (std::size_t i = 0; i < count; ++i) out[i] = f(h[i], e[i]);
    };
}

}  // namespace

std::shared_ptr<const Dynamics> general_garch(PairFunction log_return, PairFunction update,
                                              const GarchOptions& options) {
    return std::make_shared<GeneralGarch>(std::move(log_return), std::move(update), options);
}

}  // namespace detail

GarchType::GarchType(Function log_return, Function update, const GarchOptions& options)
    : Model(detail::general_garch(detail::on_pairs(std::move(log_return)),
                                  detail::on_pairs(std::move(update)), options)) {}

}  // namespace quadhedge
