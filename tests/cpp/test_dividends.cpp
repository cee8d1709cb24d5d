#include <doctest.h>

#include <cmath>
#include <stdexcept>

#include "quadhedge/quadhedge.hpp"

using namespace quadhedge;

namespace {

Setup daily(int days, double rate) {
    Setup setup;
    setup.spot = 100;
    setup.maturity = days * trading_day;
    setup.steps = days;
    setup.rate = rate;
    return setup;
}

}  // namespace

// The values are those of a Gauss-Legendre quadrature of the one-step densities.
TEST_CASE("a cash dividend and an earnings jump have the hedges of a quadrature") {
    Setup paying = daily(63, 0.04), reporting = daily(21, 0.03);
    paying.cash_dividends = {{30, 3}};
    reporting.earnings = {{5, 0.08}};
    const Hedge call = solve(BlackScholes(std::nullopt, 0.2), Call(100), paying);
    CHECK(std::abs(call.price() - 3.0495913) < 1e-4);
    CHECK(std::abs(call.shares() - 0.4404788) < 1e-5);
    CHECK(std::abs(call.rmse() - 0.42680) < 1e-4);
    const Hedge put = solve(BlackScholes(std::nullopt, 0.3), Put(95), reporting);
    CHECK(std::abs(put.price() - 2.4267515) < 1e-5);
    CHECK(std::abs(put.shares() + 0.3026715) < 1e-6);
    CHECK(std::abs(put.rmse() - 1.53635) < 1e-4);
}

TEST_CASE("a model with no drift wins nothing back from a shortfall") {
    for (const Model& model : std::vector<Model>{
             BlackScholes(std::nullopt, 0.2), VarianceGamma(std::nullopt, 0.2, 0.002),
             NormalInverseGaussian(std::nullopt, 40, -6, 1.5),
             Merton(std::nullopt, 0.2, 1, -0.1, 0.1), Kou(std::nullopt, 0.2, 1, 0.4, 10, 5)})
        CHECK(std::abs(solve(model, Call(100), daily(5, 0.5)).coefficients(0, 100).rho) < 1e-9);
}

TEST_CASE("simulated prices fall by the cash, which may not exceed them") {
    Setup setup = daily(2, 0);
    const BlackScholes model(0.1, 0.2);
    const Paths plain = simulate(model, setup, 1, 7);
    setup.cash_dividends = {{1, 2}};
    CHECK(simulate(model, setup, 1, 7).prices[1] == doctest::Approx(plain.prices[1] - 2));
    setup.cash_dividends = {{1, 200}};
    CHECK_THROWS_AS(simulate(model, setup, 1, 7), std::invalid_argument);
}
