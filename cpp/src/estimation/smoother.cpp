#include "estimation/smoother.hpp"

#include <algorithm>
#include <numeric>

#include "numerics/threads.hpp"

namespace quadhedge::detail {
namespace {

/// Kim's (1994) backward pass, which needs only the filtered probabilities. Where the numbers of
/// regimes and of assets are known at compile time, its sums stay in registers.
template <int Count, int Assets>
void smooth(const Matrix& transition, const History& history, const Filtered& filtered,
            Smoothed& out) {
    constexpr int kPairs = Assets == 1 ? 1 : Eigen::Dynamic;
    const int n = Count > 0 ? Count : static_cast<int>(transition.rows());
    const int d = Assets > 0 ? Assets : static_cast<int>(out.sums.cols());
    const Eigen::Matrix<double, Count, Count> q = transition;
    Eigen::Matrix<double, Count, Count> switches = out.switches;
    Eigen::Matrix<double, Count, Assets> sums = out.sums;
    Eigen::Matrix<double, Count, kPairs> products = out.products;
    double law[Count > 0 ? Count : max_regimes], surprise[Count > 0 ? Count : max_regimes];
    std::copy(filtered.states.end() - n, filtered.states.end(), law);
    for (std::size_t k = history.moves; k-- > 0;) {
        if (k % 4096 == 0) poll();
        const double *before = filtered.states.data() + k * n, *y = history.returns + k * d;
        for (int j = 0; j < n; ++j) {
            double prior = 0;
            for (int i = 0; i < n; ++i) prior += before[i] * q(i, j);
            surprise[j] = prior > 0 ? law[j] / prior : 0;
            for (int a = 0; a < d; ++a) {
                const double weighted = law[j] * y[a];
                sums(j, a) += weighted;
                for (int b = 0; b < d; ++b) products(j, a * d + b) += weighted * y[b];
            }
        }
        for (int i = 0; i < n; ++i) {
            double total = 0;
            for (int j = 0; j < n; ++j) {
                const double both = before[i] * q(i, j) * surprise[j];
                switches(i, j) += both;
                total += both;
            }
            law[i] = total;
        }
    }
    out.switches = switches, out.sums = sums, out.products = products;
}

}  // namespace

Smoothed::Smoothed(const Dynamics& model, const History& history) {
    const int n = model.regimes()->count(), d = model.assets();
    switches.setZero(n, n);
    sums.setZero(n, d);
    products.setZero(n, d * d);
    const Filtered filtered(model, history, true);
    log_likelihood =
        std::accumulate(filtered.log_densities.begin(), filtered.log_densities.end(), 0.0);
    const auto pass = d == 1 && n == 2   ? smooth<2, 1>
                      : d == 1 && n == 3 ? smooth<3, 1>
                                         : smooth<Eigen::Dynamic, Eigen::Dynamic>;
    pass(model.regimes()->transition(), history, filtered, *this);
}

}  // namespace quadhedge::detail
