#include <doctest.h>

#include <cmath>
#include <quadhedge/quadhedge.hpp>

using namespace quadhedge;

namespace {

Setup four_days(Values spot) {
    Setup setup;
    setup.spot = std::move(spot);
    setup.maturity = 4 * trading_day;
    setup.steps = 4;
    return setup;
}

/// So narrow that the draws reach past both ends from every node.
MonteCarloGrid narrow_grid() {
    MonteCarloGrid method;
    method.draws = 1000;
    method.price_points = 11;
    method.price_range = {{99, 101}};
    method.variance_points = 8;
    return method;
}

}  // namespace

TEST_CASE("MonteCarloGrid replicates a forward under a GARCH, also from beyond its grid") {
    const Hedge hedge =
        solve(NGarch(1e-5, 0.1, 0.8), Call(90) - Put(90), four_days(100.0), narrow_grid());
    CHECK(std::abs(hedge.price() - 10) < 1e-9);
    CHECK(std::abs(hedge.position(3, 150, {}, 0.04) - 1) < 1e-9);
    CHECK(hedge.rmse() < 1e-9);
}

TEST_CASE("MonteCarloGrid replicates a linear payoff of two assets") {
    const Hedge hedge = solve(BlackScholes(0.1, {0.2, 0.3}, 0.4), Basket({2, 3}, Call(0)),
                              four_days({100, 100}), narrow_grid());
    CHECK(std::abs(hedge.shares(0) - 2) < 1e-6);
    CHECK(std::abs(hedge.shares(1) - 3) < 1e-6);
    CHECK(hedge.rmse() < 1e-6);
}
