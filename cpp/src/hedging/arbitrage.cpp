#include "hedging/arbitrage.hpp"

#include <algorithm>

#include "models/regimes.hpp"
#include "numerics/checks.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail {
namespace {

/// The outcomes of a step of several moves are listed up to so many numbers: a few milliseconds.
constexpr double kMostListed = 1e6;
/// A gain below this many of its deviations is rounding.
constexpr double kRounding = 1e-9;

/// [outcome][asset]: the tradable assets' log-returns over `moves` moves after each regime. Empty
/// where they may have a density, or where several moves have too many outcomes.
std::vector<Matrix> list_outcomes(const Regimes& model, const std::vector<int>& assets, int moves) {
    const int n = model.count(), d = static_cast<int>(assets.size());
    std::vector<Matrix> later(n, Matrix::Zero(1, d)), earlier(n);
    for (int move = 0; move < moves; ++move, later.swap(earlier)) {
        for (int i = 0; i < n; ++i) {
            std::vector<double> rows;
            bool listed = true;
            for (int j = 0; j < n && listed; ++j) {
                if (model.transition()(i, j) == 0) continue;
                const std::vector<Atom>& atoms = model.laws()[j]->atoms();
                const double size = 1.0 * later[j].size() * atoms.size();
                listed = size > 0 && (move == 0 || size * n * n <= kMostListed);
                for (std::size_t q = 0; listed && q < atoms.size(); ++q)
                    for (int k = 0; k < later[j].size(); ++k)
                        rows.push_back(later[j].data()[k] + atoms[q].log_return[assets[k % d]]);
            }
            earlier[i] = Matrix::Map(rows.data(), listed ? rows.size() / d : 0, d);
        }
    }
    return later;
}

/// Money in each asset that gains in some of the outcomes `xi` and loses in none, if there is any.
///
/// By Stiemke's lemma there is none exactly when positive weights give every asset a mean return of
/// zero. Lawson and Hanson's method adds weight to outcomes until the mean is least, and what is
/// left of the mean is the portfolio.
std::optional<Matrix> free_lunch(const Matrix& xi) {
    const int d = static_cast<int>(xi.cols());
    const Matrix centred = xi.rowwise() - xi.colwise().mean();
    const Matrix covariance = product(centred.transpose(), centred) / xi.rows();
    // StepWeights names a portfolio without risk.
    const std::optional<Matrix> factor = cholesky(covariance);
    if (!factor || !dependent_indices(covariance).empty()) return {};
    const std::optional<Matrix> whiten = solve_linear(factor->transpose(), Matrix::Identity(d, d));
    if (!whiten) return {};
    const Matrix white = product(xi, *whiten), mean = white.colwise().mean().transpose();
    std::vector<int> raised;
    std::vector<double> added;
    Matrix left = mean;
    for (int turn = 0; turn < 20 * d && left.norm() > 100 * kRounding; ++turn) {
        poll();
        int worst = 0, unused = 0;
        if (product(white, left).minCoeff(&worst, &unused) >= -kRounding * left.norm())
            return product(*whiten, left);
        raised.push_back(worst), added.push_back(0);
        for (int dropped = 0; dropped >= 0;) {
            const Matrix rows = white(raised, Eigen::placeholders::all);
            const auto best = solve_linear(product(rows, rows.transpose()), -product(rows, mean));
            if (!best) return {};
            left = mean + product(rows.transpose(), *best);
            // Go towards the best weights until one reaches zero.
            double share = 1;
            dropped = -1;
            for (int k = 0; k < best->size(); ++k)
                if (const double to = (*best)(k, 0); to < 0 && added[k] / (added[k] - to) < share)
                    share = added[k] / (added[k] - to), dropped = k;
            for (int k = 0; k < best->size(); ++k) added[k] += share * ((*best)(k, 0) - added[k]);
            if (dropped < 0) break;
            raised.erase(raised.begin() + dropped), added.erase(added.begin() + dropped);
            if (raised.empty()) return {};
        }
    }
    return {};
}

[[noreturn]] void refuse(const std::string& what, const std::vector<int>& assets,
                         const Regimes& model, int regime) {
    fail("the model has an arbitrage", model.count() > 1 ? text(" after regime ", regime) : "",
         ": ", what, "; give more rows of log_returns, or leave one of assets ", list_of(assets),
         " out of tradable");
}

/// An asset that beats another over every move does so over any number of them.
void refuse_dominance(const Problem& problem, const Regimes& model) {
    const Timeline& timeline = problem.timeline;
    const std::vector<int>& assets = problem.tradable;
    std::vector<Matrix> outcomes = list_outcomes(model, assets, 1);
    const int d = static_cast<int>(assets.size());
    for (int a = 0; a < d; ++a) {
        for (int b = 0; b < d; ++b) {
            const double lead = timeline.shift(0, assets[a]) - timeline.shift(0, assets[b]);
            const auto beats = [&](const Matrix& y) {
                const auto gap = (y.col(a) - y.col(b)).array() + lead;
                return y.rows() > 0 && gap.minCoeff() >= 0 &&
                       gap.maxCoeff() - gap.minCoeff() > kRounding;
            };
            if (std::all_of(outcomes.begin(), outcomes.end(), beats))
                refuse(text("asset ", assets[a], " always beats asset ", assets[b]),
                       {assets[std::min(a, b)], assets[std::max(a, b)]}, model, 0);
        }
    }
}

}  // namespace

void refuse_risky_arbitrage(const Problem& problem, const Regimes& model) {
    const Timeline& timeline = problem.timeline;
    const std::vector<int>& assets = problem.tradable;
    if (assets.size() < 2 || model.regularity() != Regularity::atomic) return;
    refuse_dominance(problem, model);
    const std::vector<Matrix> outcomes = list_outcomes(model, assets, timeline.moves);
    // The rates without an arbitrage form an interval, so its ends are enough.
    const auto [lowest, highest] = std::minmax_element(timeline.rate.begin(), timeline.rate.end());
    for (const auto rate : {lowest, highest}) {
        const int step = static_cast<int>(rate - timeline.rate.begin());
        for (int regime = 0; regime < model.count(); ++regime) {
            Matrix xi = outcomes[regime];
            if (xi.rows() == 0) continue;
            for (int k = 0; k < xi.size(); ++k) {
                const double shift = timeline.moves * timeline.shift(step, assets[k % xi.cols()]);
                xi.data()[k] = std::expm1(xi.data()[k] + shift);
            }
            const std::optional<Matrix> money = free_lunch(xi);
            if (!money) continue;
            std::string amounts;
            for (int a = 0; a < money->size(); ++a)
                amounts +=
                    text<3>(a > 0 ? ", " : "", (*money)(a, 0) / money->cwiseAbs().maxCoeff());
            refuse(text("money in the proportions (", amounts, ") in assets ", list_of(assets),
                        " never earns less than the rate ", *rate),
                   assets, model, regime);
        }
        if (*lowest == *highest) break;
    }
}

}  // namespace quadhedge::detail
