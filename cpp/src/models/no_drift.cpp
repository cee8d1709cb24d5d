// Random walks with no drift: the law for a `mu` of 0, in excess of the rate less the dividend
// yield.
#include "access.hpp"
#include "models/regimes.hpp"

namespace quadhedge {
namespace {

std::shared_ptr<const detail::Dynamics> in_excess(const Model& walk) {
    return detail::random_walk(detail::Access::open(walk)->regimes()->laws()[0], true);
}

}  // namespace

BlackScholes::BlackScholes(std::nullopt_t, const Values& sigma, double corr)
    : Model(in_excess(BlackScholes(0.0, sigma, corr))) {}

BlackScholes::BlackScholes(std::nullopt_t, const Values& sigma, const Rows& corr)
    : Model(in_excess(BlackScholes(0.0, sigma, corr))) {}

VarianceGamma::VarianceGamma(std::nullopt_t, const Values& sigma, double nu, const Values& theta,
                             double corr)
    : Model(in_excess(VarianceGamma(0.0, sigma, nu, theta, corr))) {}

VarianceGamma::VarianceGamma(std::nullopt_t, const Values& sigma, double nu, const Values& theta,
                             const Rows& corr)
    : Model(in_excess(VarianceGamma(0.0, sigma, nu, theta, corr))) {}

NormalInverseGaussian::NormalInverseGaussian(std::nullopt_t, double alpha, double beta,
                                             double delta)
    : Model(in_excess(NormalInverseGaussian(0.0, alpha, beta, delta))) {}

Merton::Merton(std::nullopt_t, double sigma, double intensity, double jump_mean, double jump_std)
    : Model(in_excess(Merton(0.0, sigma, intensity, jump_mean, jump_std))) {}

Kou::Kou(std::nullopt_t, double sigma, double intensity, double p_up, double eta_up,
         double eta_down)
    : Model(in_excess(Kou(0.0, sigma, intensity, p_up, eta_up, eta_down))) {}

}  // namespace quadhedge
