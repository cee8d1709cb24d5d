// NGARCH, GJR, EGARCH and Heston-Nandi.
#include "models/garch.hpp"
#include "numerics/checks.hpp"

namespace quadhedge {
namespace detail {
namespace {

constexpr double kMeanAbsoluteNormal = 0.79788456080286535588;

/// The mean log-return is constant + by_deviation sqrt(h) + by_variance h.
struct Premium {
    double constant = 0, by_deviation = 0, by_variance = 0;
};

/// `Update` gives h' from (h, e), and `Stationary` the default state from the innovations.
template <class Update, class Stationary>
class NamedGarch final : public Garch {
  public:
    NamedGarch(const GarchOptions& options, Premium premium, Update next, Stationary stationary)
        : Garch(options),
          premium_(options.mean ? Premium{require_finite("mean", *options.mean), 0, 0} : premium),
          in_excess_(!options.mean),
          next_(next),
          stationary_(stationary) {
        if (require_finite("risk_premium", options.risk_premium) != 0 && options.mean)
            fail("both mean and risk_premium are given, but mean replaces the premium: give one");
    }

    bool in_excess() const override { return in_excess_; }
    double stationary_state() const override { return stationary_(innovations()); }

    void log_return(std::size_t count, const double* h, const double* e, double* y) const override {
        for (std::size_t i = 0; i < count; ++i)
            y[i] = premium_.constant + premium_.by_variance * h[i] +
                   std::sqrt(h[i]) * (premium_.by_deviation + e[i]);
    }

    void innovation(std::size_t count, const double* h, const double* y, double* e) const override {
        for (std::size_t i = 0; i < count; ++i)
            e[i] = (y[i] - premium_.constant - premium_.by_variance * h[i]) / std::sqrt(h[i]) -
                   premium_.by_deviation;
    }

    void raw_update(std::size_t count, const double* h, const double* e,
                    double* next) const override {
        for (std::size_t i = 0; i < count; ++i) next[i] = next_(h[i], e[i]);
    }

  private:
    Premium premium_;
    bool in_excess_;
    Update next_;
    Stationary stationary_;
};

template <class Update, class Stationary>
std::shared_ptr<const Dynamics> named(const GarchOptions& options, Premium premium, Update next,
                                      Stationary stationary) {
    return std::make_shared<NamedGarch<Update, Stationary>>(options, premium, next, stationary);
}

Premium duan_premium(const GarchOptions& options) { return {0, options.risk_premium, -0.5}; }

double level(double floor, double persistence) {
    return persistence < 1 ? floor / (1 - persistence) : kInfinity;
}

void check_weights(double alpha, double beta) {
    require_non_negative("alpha", alpha);
    require_non_negative("beta", beta);
}

std::shared_ptr<const Dynamics> ngarch(double omega, double alpha, double beta, double theta,
                                       const GarchOptions& options) {
    require_positive("omega", omega);
    check_weights(alpha, beta);
    require_finite("theta", theta);
    return named(
        options, duan_premium(options),
        [=](double h, double e) { return omega + h * (alpha * square(e - theta) + beta); },
        [=](const Innovations&) { return level(omega, alpha * (1 + theta * theta) + beta); });
}

std::shared_ptr<const Dynamics> gjr(double omega, double alpha, double beta, double gamma,
                                    const GarchOptions& options) {
    require_positive("omega", omega);
    check_weights(alpha, beta);
    require_non_negative("alpha + gamma", alpha + require_finite("gamma", gamma));
    return named(
        options, duan_premium(options),
        [=](double h, double e) {
            return omega + h * (alpha * e * e + gamma * square(std::min(e, 0.0)) + beta);
        },
        [=](const Innovations& law) {
            const auto fall = [](double e) { return square(std::min(e, 0.0)); };
            return level(omega, alpha + gamma * (law.discrete() ? law.expect(fall) : 0.5) + beta);
        });
}

std::shared_ptr<const Dynamics> egarch(double omega, double alpha, double beta, double gamma,
                                       const GarchOptions& options) {
    require_finite("omega", omega);
    require_finite("alpha", alpha);
    require_finite("beta", beta);
    require_finite("gamma", gamma);
    return named(
        options, duan_premium(options),
        [=](double h, double e) {
            return std::exp(omega + alpha * (std::abs(e) - kMeanAbsoluteNormal) + gamma * e +
                            beta * std::log(h));
        },
        [=](const Innovations& law) {
            const auto excess = [](double e) { return std::abs(e) - kMeanAbsoluteNormal; };
            const double floor = omega + (law.gaussian() ? 0 : alpha * law.expect(excess));
            return beta > -1 ? std::exp(level(floor, beta)) : kInfinity;
        });
}

std::shared_ptr<const Dynamics> heston_nandi(double omega, double alpha, double beta, double gamma,
                                             const GarchOptions& options) {
    require_non_negative("omega", omega);
    check_weights(alpha, beta);
    require_positive("omega + alpha", omega + alpha);
    require_finite("gamma", gamma);
    return named(
        options, {0, 0, options.risk_premium},
        [=](double h, double e) {
            return omega + alpha * square(e - gamma * std::sqrt(h)) + beta * h;
        },
        [=](const Innovations&) { return level(omega + alpha, beta + alpha * gamma * gamma); });
}

}  // namespace
}  // namespace detail

NGarch::NGarch(double omega, double alpha, double beta, double theta, const GarchOptions& options)
    : Model(detail::ngarch(omega, alpha, beta, theta, options)) {}

GjrGarch::GjrGarch(double omega, double alpha, double beta, double gamma,
                   const GarchOptions& options)
    : Model(detail::gjr(omega, alpha, beta, gamma, options)) {}

EGarch::EGarch(double omega, double alpha, double beta, double gamma, const GarchOptions& options)
    : Model(detail::egarch(omega, alpha, beta, gamma, options)) {}

HestonNandi::HestonNandi(double omega, double alpha, double beta, double gamma,
                         const GarchOptions& options)
    : Model(detail::heston_nandi(omega, alpha, beta, gamma, options)) {}

}  // namespace quadhedge
