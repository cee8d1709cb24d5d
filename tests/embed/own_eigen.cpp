// The host and quadhedge each factorise a matrix, with different versions of Eigen.
#include <Eigen/Cholesky>
#include <cmath>
#include <cstdio>
#include <quadhedge/quadhedge.hpp>

static_assert(EIGEN_WORLD_VERSION == 3 && EIGEN_MAJOR_VERSION < 5, "the host must keep Eigen 3");

namespace qh = quadhedge;

int main() {
    // One step on a complete market: the hedge solves wealth + shares · (S1 − S0) = payoff.
    Eigen::MatrixXd finals(3, 2);
    finals << 110, 52, 95, 54, 96, 45;
    const Eigen::RowVector2d spot(100, 50);
    const qh::Spread payoff(50);

    Eigen::MatrixXd gains(3, 3);
    Eigen::VectorXd owed(3);
    std::vector<double> log_returns;
    for (int i = 0; i < 3; ++i) {
        gains.row(i) << 1, finals.row(i) - spot;
        owed[i] = payoff({finals(i, 0), finals(i, 1)});
        for (int j = 0; j < 2; ++j) log_returns.push_back(std::log(finals(i, j) / spot[j]));
    }
    const Eigen::MatrixXd gram = gains.transpose().lazyProduct(gains);
    const Eigen::VectorXd expected = gram.llt().solve(gains.transpose().lazyProduct(owed));

    qh::Setup setup;
    setup.spot = {spot[0], spot[1]};
    setup.maturity = qh::trading_day;
    setup.steps = 1;
    const qh::Hedge hedge = qh::solve(qh::Empirical(2, log_returns), payoff, setup);
    const Eigen::Vector3d found(hedge.price(), hedge.shares(0), hedge.shares(1));

    const double gap = (found - expected).norm();
    std::printf("price %.9f, and %.1e from the host's solution\n", found[0], gap);
    return gap < 1e-9 ? 0 : 1;
}
