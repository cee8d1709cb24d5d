#include "solvers/static_hedge/quantities.hpp"

#include "numerics/checks.hpp"
#include "optimisation/selection.hpp"

namespace quadhedge::detail {
namespace {

/// An instrument whose variance is not this many times its noise is never bought.
constexpr double kLeastSignal = 10;
/// The share of a variance's noise that is added to it.
constexpr double kNoiseRidge = 1e-3;
/// About a second's work.
constexpr double kEffort = 3e8;

/// The instruments worth a look. Of those with the same error, as a call and a put of one strike
/// have, only the first with the least penalty is.
std::vector<int> worth_a_look(const ErrorCovariance& covariance,
                              const std::vector<double>& spreads) {
    const Matrix& sigma = covariance.matrix;
    const Column variances = sigma.diagonal();
    std::vector<int> kept;
    for (int c = 1; c < sigma.rows(); ++c) {
        if (!(sigma(c, c) > kLeastSignal * covariance.noise[c])) continue;
        const auto same = std::find_if(kept.begin(), kept.end(), [&](int k) {
            const double ratio = sigma(c, k) / variances[k];
            return sigma(c, c) - ratio * sigma(c, k) <
                   kTie * sigma(c, c) + kNoiseRidge * covariance.noise[c];
        });
        if (same == kept.end()) {
            kept.push_back(c);
        } else if (spreads[c - 1] * std::abs(sigma(*same, *same) / sigma(*same, c)) <
                   (1 - 1e-6) * spreads[*same - 1]) {
            *same = c;
        }
    }
    return kept;
}

}  // namespace

void check_selection(std::size_t instruments, std::optional<int> most,
                     const std::vector<double>& spreads) {
    if (most && *most < 0)
        fail("most is ", *most, ": give the largest number of instruments to use, zero or above");
    if (spreads.size() != instruments)
        fail("spreads has ", entries(spreads.size()), ": give one number, or one for each of the ",
             instruments, " instruments");
    for (const double spread : spreads) require_non_negative("an entry of spreads", spread);
}

std::vector<double> static_quantities(const ErrorCovariance& covariance, std::optional<int> most,
                                      const std::vector<double>& spreads,
                                      std::optional<double> risk_aversion) {
    const Matrix& sigma = covariance.matrix;
    std::vector<double> quantities(sigma.rows() - 1);
    check_selection(quantities.size(), most, spreads);
    if (!sigma.allFinite())
        fail("the covariance overflows: scale the payoff and the instruments down");
    if (!(sigma(0, 0) > kNoiseRidge * covariance.noise[0])) return quantities;

    const std::vector<int> kept = worth_a_look(covariance, spreads);
    const int count = static_cast<int>(kept.size());
    Covariances covariances{sigma(0, 0), sigma.row(0)(kept), sigma.diagonal()(kept), Column(count),
                            [&](int a, Column& row) { row = sigma.row(kept[a])(kept); }};
    Column costs(count);
    for (int a = 0; a < count; ++a) {
        covariances.noise[a] = kNoiseRidge * covariance.noise[kept[a]];
        costs[a] = spreads[kept[a] - 1];
    }
    Candidates candidates(std::move(covariances));
    const double aversion = risk_aversion.value_or(1 / candidates.target_deviation());
    const Column best = best_quantities(
        candidates, {aversion, {costs, costs}, Column::Zero(count), {}, most, kEffort});
    for (int a = 0; a < count; ++a) quantities[kept[a] - 1] = best[a];
    return quantities;
}

}  // namespace quadhedge::detail
