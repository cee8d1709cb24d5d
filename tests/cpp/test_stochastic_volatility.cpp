#include <doctest.h>

#include <cmath>
#include <stdexcept>

#include "quadhedge/quadhedge.hpp"

using namespace quadhedge;

TEST_CASE("Heston's call has the price of its transform, and a negative variance is refused") {
    const Heston model(std::nullopt, 4, 0.25, 1, -0.5);
    Setup setup;
    setup.spot = 100, setup.maturity = 1, setup.steps = 12;
    setup.rate = 0.01, setup.dividend = 0.02, setup.state = 0.04;
    CHECK(std::abs(solve(model, Call(100), setup).price() - 16.0701549) < 1e-5);
    setup.state = -0.04;
    CHECK_THROWS_AS(solve(model, Call(100), setup), std::invalid_argument);
}
