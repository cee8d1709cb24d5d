#include <doctest.h>

#include <cmath>
#include <quadhedge/quadhedge.hpp>

using namespace quadhedge;

// The values are those of a Gauss-Legendre quadrature of the one-step density.
TEST_CASE("options traded on every date have the positions and rmse of a quadrature") {
    Setup setup;
    setup.spot = 100, setup.maturity = 42.0 / 252, setup.steps = 42, setup.rate = 0.03;
    const Merton model(std::nullopt, 0.15, 3, -0.05, 0.05);
    const DynamicHedge best = dynamic_hedge(model, Put(95).at(21), {Call(100)}, setup);
    CHECK(std::abs(best.price() - 0.5775869) < 1e-5);
    CHECK(std::abs(best.shares() + 0.8290828) < 1e-4);
    CHECK(std::abs(best.quantities()[0] - 1.2076290) < 1e-4);
    CHECK(std::abs(best.rmse() / 0.27624 - 1) < 1e-3);
    CHECK(best.position(0, 100) == std::vector{best.shares(), best.quantities()[0]});
    CHECK(best.values(42, 107) == std::vector{7.0});

    const DynamicHedge barrier = dynamic_hedge(model, KnockOut(Put(100), 95.0), {Put(95)}, setup);
    CHECK(barrier.position(2, 100, {}, {100, 94}) == std::vector{0.0, 0.0});
}
