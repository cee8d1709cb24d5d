#include "simulation/lognormal.hpp"

#include <numeric>

#include "kernels/elementary.hpp"
#include "numerics/checks.hpp"
#include "numerics/special.hpp"

namespace quadhedge::detail {
namespace {

double normal_quantile(double p) {
    double low = -8, high = 8;
    for (int halving = 0; halving < 40; ++halving) {
        const double middle = (low + high) / 2;
        (normal_cdf(middle) < p ? low : high) = middle;
    }
    return low;
}

/// The steps of Richtmyer's sequence, the roots of the primes, led by the golden ratio.
std::vector<double> irrational_steps(int count) {
    std::vector<double> steps{(std::sqrt(5.0) - 1) / 2};
    for (int n = 2; static_cast<int>(steps.size()) < count; ++n) {
        int divisor = 2;
        while (n % divisor != 0) ++divisor;
        if (divisor == n && n != 5) steps.push_back(std::sqrt(n));
    }
    return steps;
}

}  // namespace

LognormalRule::LognormalRule(int assets)
    : points_(assets == 1 ? 512 : 2048, assets),
      weights_(points_.rows),
      scores_(assets, points_.rows) {
    const int count = points_.rows;
    const std::vector<double> steps = irrational_steps(assets);
    // A wider law than the standard one, weighted back, makes the integrand vanish at the ends.
    const double width = 1 + 1.0 / assets;
    for (int q = 0; q < count / 2; ++q) {
        double exponent = 0;
        for (int j = 0; j < assets; ++j) {
            const double u =
                j == 0 ? (q + 0.5) / count : std::fmod((q + 0.5) * steps[j - 1] + 0.5, 1);
            const double z = normal_quantile(u);
            points_(q, j) = width * z;
            points_(count - 1 - q, j) = -width * z;
            exponent += (1 - width * width) * z * z / 2;
        }
        weights_[q] = weights_[count - 1 - q] = std::exp(exponent);
    }
    const double total = std::accumulate(weights_.begin(), weights_.end(), 0.0);
    for (int q = 0; q < count; ++q) {
        weights_[q] /= total;
        for (int j = 0; j < assets; ++j) scores_(j, q) = weights_[q] * points_(q, j);
    }
}

// By Stein's lemma E[z f(S)] = E[z Sᵀ] slopes. Both sides are summed over the same points, so that
// their errors cancel for the payoff's linear part.
double LognormalRule::expect(const Claim& claim, const double* forward, const Matrix& covariance,
                             double* slopes) const {
    const int d = points_.columns, count = points_.rows;
    const Matrix factor = cholesky(covariance).value();
    Matrix growth(count, d), prices(count, d), payoffs(count, 1);
    for (int j = 0; j < d; ++j)
        for (int i = 0; i <= j; ++i)
            for (int q = 0; q < count; ++q) growth(q, j) += factor(j, i) * points_(q, i);
    elementary_kernels().exp(growth.data.size(), growth.row(0), growth.row(0));
    for (int j = 0; j < d; ++j) {
        double mean = 0;
        for (int q = 0; q < count; ++q) mean += weights_[q] * growth(q, j);
        const double scale = 1 / mean;
        for (int q = 0; q < count; ++q) prices(q, j) = forward[j] * (growth(q, j) *= scale);
    }
    claim.evaluate(count, d, prices.row(0), payoffs.row(0));
    const auto amounts = solve_linear(product(scores_, growth), product(scores_, payoffs));
    if (!amounts)
        fail("DeltaHedge's volatility is too extreme for this payoff: give another sigma");
    for (int j = 0; j < d; ++j) slopes[j] = (*amounts)(j, 0) / forward[j];
    return std::inner_product(weights_.begin(), weights_.end(), payoffs.data.begin(), 0.0);
}

}  // namespace quadhedge::detail
