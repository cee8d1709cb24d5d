#include "strategies/strategies.hpp"

#include "solvers/dispatch.hpp"

namespace quadhedge::detail {
namespace {

/// Half a central difference, in deviations: a call's delta is then off by 1e-6 at most.
constexpr double kBump = 0.004;

}  // namespace

Proxies::Proxies(const Matrix& covariance, const std::vector<int>& tradable) {
    const int n = static_cast<int>(tradable.size()), d = covariance.rows();
    if (n == d) return;
    Matrix among = Matrix::Zero(n, n), with_all = Matrix::Zero(n, d);
    for (int i = 0; i < n; ++i) {
        std::copy_n(covariance.row(tradable[i]).data(), d, with_all.row(i).data());
        for (int j = 0; j < n; ++j) among(i, j) = covariance(tradable[i], tradable[j]);
    }
    const Matrix betas = solve_linear(among, with_all).value();
    weights_.setZero(d, d);
    for (int i = 0; i < n; ++i)
        std::copy_n(betas.row(i).data(), d, weights_.row(tradable[i]).data());
}

void Proxies::move(std::size_t count, const double* spot, double* shares) const {
    const auto d = weights_.rows();
    for (std::size_t point = 0; d > 0 && point < count; ++point, spot += d, shares += d) {
        double money[max_assets];
        for (int j = 0; j < d; ++j) money[j] = shares[j] * spot[j];
        for (int i = 0; i < d; ++i) {
            shares[i] = 0;
            for (int j = 0; j < d; ++j) shares[i] += weights_(i, j) * money[j] / spot[i];
        }
    }
}

BlackScholes lognormal_model(const Matrix& covariance, std::optional<double> mu) {
    const int d = covariance.rows();
    std::vector<double> sigma;
    for (int j = 0; j < d; ++j) sigma.push_back(std::sqrt(covariance(j, j)));
    Rows corr(d, std::vector<double>(d));
    for (int i = 0; i < d; ++i)
        for (int j = 0; j < d; ++j) corr[i][j] = covariance(i, j) / (sigma[i] * sigma[j]);
    return mu ? BlackScholes(*mu, sigma, corr) : BlackScholes(std::nullopt, sigma, corr);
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
