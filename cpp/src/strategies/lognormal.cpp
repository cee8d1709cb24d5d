#include "strategies/lognormal.hpp"

#include <algorithm>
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

/// Σ a[q] b[q × stride], in four sums that do not wait for each other. Four divides `count`.
double dot(const double* a, const double* b, std::size_t count, std::size_t stride) {
    double sums[4] = {};
    for (std::size_t q = 0; q < count; q += 4)
        for (std::size_t k = 0; k < 4; ++k) sums[k] += a[q + k] * b[(q + k) * stride];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

}  // namespace

LognormalRule::LognormalRule(int assets)
    : points_(Matrix::Zero(assets, assets == 1 ? 512 : 2048)),
      weights_(points_.cols()),
      scores_(points_) {
    const int count = points_.cols();
    const std::vector<double> steps = irrational_steps(assets);
    // A wider law than the standard one, weighted back, makes the integrand vanish at the ends.
    const double width = 1 + 1.0 / assets;
    for (int q = 0; q < count / 2; ++q) {
        double exponent = 0;
        for (int j = 0; j < assets; ++j) {
            const double u =
                j == 0 ? (q + 0.5) / count : std::fmod((q + 0.5) * steps[j - 1] + 0.5, 1);
            const double z = normal_quantile(u);
            points_(j, q) = width * z;
            points_(j, count - 1 - q) = -width * z;
            exponent += (1 - width * width) * z * z / 2;
        }
        weights_[q] = weights_[count - 1 - q] = std::exp(exponent);
    }
    const double total = std::accumulate(weights_.begin(), weights_.end(), 0.0);
    for (int q = 0; q < count; ++q) {
        weights_[q] /= total;
        for (int j = 0; j < assets; ++j) scores_(j, q) = weights_[q] * points_(j, q);
    }
}

void LognormalRule::expect(const Claim& claim, std::size_t count, const double* forward,
                           const double* covariance, double* values, double* slopes) const {
    const std::size_t d = points_.rows(), n = points_.cols();
    std::vector<double> prices(count * n * d), payoffs(count * n);
    for (std::size_t i = 0; i < count; ++i)
        spread(forward + i * d, covariance + i * d * d, &prices[i * n * d]);
    claim.evaluate(count * n, points_.rows(), prices.data(), payoffs.data());
    for (std::size_t i = 0; i < count; ++i) {
        values[i] = dot(weights_.data(), &payoffs[i * n], n, 1);
        regress(forward + i * d, &prices[i * n * d], &payoffs[i * n], slopes + i * d);
    }
}

void LognormalRule::spread(const double* forward, const double* covariance, double* prices) const {
    const int d = points_.rows(), n = points_.cols();
    const Matrix factor = cholesky(Matrix::Map(covariance, d, d)).value();
    std::vector<double> growth(n);
    for (int j = 0; j < d; ++j) {
        std::fill(growth.begin(), growth.end(), 0.0);
        for (int i = 0; i <= j; ++i) {
            const double load = factor(j, i), *z = points_.row(i).data();
            for (int q = 0; q < n; ++q) growth[q] += load * z[q];
        }
        elementary_kernels().exp(n, growth.data(), growth.data());
        const double scale = forward[j] / dot(weights_.data(), growth.data(), n, 1);
        for (int q = 0; q < n; ++q) prices[q * d + j] = scale * growth[q];
    }
}

// By Stein's lemma E[z f(S)] = E[z Sᵀ] slopes. Both sides are summed over the same points, so that
// their errors cancel for the payoff's linear part.
void LognormalRule::regress(const double* forward, const double* prices, const double* payoffs,
                            double* slopes) const {
    const int d = points_.rows(), n = points_.cols();
    Matrix with_growth = Matrix::Zero(d, d), with_payoff = Matrix::Zero(d, 1);
    for (int i = 0; i < d; ++i) {
        with_payoff(i, 0) = dot(scores_.row(i).data(), payoffs, n, 1);
        for (int j = 0; j < d; ++j)
            with_growth(i, j) = dot(scores_.row(i).data(), prices + j, n, d) / forward[j];
    }
    const auto amounts = solve_linear(with_growth, with_payoff);
    if (!amounts)
        fail("DeltaHedge's volatility is too extreme for this payoff: give another sigma");
    for (int j = 0; j < d; ++j) slopes[j] = (*amounts)(j, 0) / forward[j];
}

}  // namespace quadhedge::detail
