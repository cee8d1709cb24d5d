// Each route through the several-asset solver, on coarse grids that the sanitisers can afford.
#include <doctest.h>

#include <cmath>

#include "quadhedge/quadhedge.hpp"

using namespace quadhedge;

namespace {

constexpr Convolution kCoarse{0.01};

Setup timeline(const Values& spot, double maturity, int steps) {
    Setup setup;
    setup.spot = spot, setup.maturity = maturity, setup.steps = steps;
    return setup;
}

double normal_cdf(double x) { return std::erfc(-x / std::sqrt(2.0)) / 2; }

}  // namespace

TEST_CASE("an exchange option has Margrabe's price, however widely the prices spread") {
    for (const double sigma : {0.2, 2.0}) {
        const BlackScholes model(0.0, {sigma, sigma}, 0.5);
        const Hedge hedge = solve(model, Spread(0), timeline({100, 100}, 1, 2), kCoarse);
        CHECK(std::abs(hedge.price() - 100 * (2 * normal_cdf(sigma / 2) - 1)) < 0.05);
        CHECK((hedge.rmse() > 0 && hedge.rmse() < 100));
        CHECK(std::isfinite(hedge.value(1, std::vector<double>{1e30, 1e-30})));
    }
}

TEST_CASE("a digital on three independent assets is a product of chances") {
    const BlackScholes model(0.0, {0.2, 0.2, 0.2});
    const Setup setup = timeline({100, 100, 100}, 1, 1);
    const Hedge hedge = solve(model, WorstOf(DigitalCall(100)), setup, kCoarse);
    CHECK(std::abs(hedge.price() - std::pow(normal_cdf(-0.1), 3)) < 0.01);
}

TEST_CASE("three outcomes make two assets complete") {
    const Empirical model(2, {0.05, 0.03, -0.04, 0.02, 0.01, -0.05}, {}, 1);
    const Hedge hedge = solve(model, Spread(1), timeline({100, 100}, 2, 2), kCoarse);
    CHECK(hedge.price() > 0.1);
    CHECK(hedge.rmse() < 1e-6);
    const std::vector<double> up{100 * std::exp(0.05), 100 * std::exp(0.03)};
    const double gain = hedge.shares(0) * (up[0] - 100) + hedge.shares(1) * (up[1] - 100);
    CHECK(hedge.value(1, up) == doctest::Approx(hedge.price() + gain).epsilon(1e-12));
}
