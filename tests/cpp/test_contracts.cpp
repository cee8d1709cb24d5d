#include <doctest.h>

#include <cmath>
#include <stdexcept>

#include "quadhedge/quadhedge.hpp"

using namespace quadhedge;

namespace {

Setup quarter() {
    Setup setup;
    setup.spot = 100;
    setup.maturity = 0.25;
    setup.steps = 63;
    setup.rate = 0.03;
    return setup;
}

}  // namespace

// The values are those of a Gauss-Legendre quadrature of the one-step densities.
TEST_CASE("contracts on the path have the price, shares and rmse of a quadrature") {
    const struct {
        Payoff payoff;
        double price, shares, rmse;
    } rows[] = {{KnockOut(Call(100), 95), 3.7282420, 0.6806778, 0.341004},
                {American(Put(105)), 6.6485819, -0.6594011, 0.427906},
                {LookbackPut(), 7.0771429, 0.0044155, 0.853054},
                {Asian(Call(100)), 2.5120020, 0.5358643, 0.296744},
                {Call(100) - Call(100).at(21), 1.9298863, 0.0199256, 0.458463}};
    for (const auto& row : rows) {
        const Hedge hedge = solve(BlackScholes(0.1, 0.2), row.payoff, quarter());
        CHECK(std::abs(hedge.price() - row.price) < 1e-5);
        CHECK(std::abs(hedge.shares() - row.shares) < 1e-6);
        CHECK(std::abs(hedge.rmse() - row.rmse) < 1e-4);
    }
}

TEST_CASE("a note with memory has the values of a quadrature, and barriers split it") {
    AutocallTerms terms;
    terms.coupon_level = 0.8, terms.memory = true, terms.barrier_dates.emplace();
    for (int date = 1; date <= 52; ++date) terms.barrier_dates->push_back(date);
    const Autocall note(100, {13, 26, 39, 52}, 0.02, terms);
    Setup year = quarter();
    year.maturity = 1, year.steps = 52;
    const auto hedges = solve_many(BlackScholes(0.03, 0.25),
                                   {note, KnockIn(note, {}, 112), KnockOut(note, {}, 112)}, year);
    CHECK(std::abs(hedges[0].price() - 98.6946738) < 1e-5);
    CHECK(std::abs(hedges[0].rmse() - 2.35140) < 1e-4);
    CHECK(std::abs(hedges[1].price() + hedges[2].price() - hedges[0].price()) < 1e-4);
}

TEST_CASE("a knock-in is the plain option once its past has touched the barrier") {
    const Model model =
        RegimeSwitching({{0.9, 0.1}, {0.2, 0.8}}, {BlackScholes(0.1, 0.1), BlackScholes(0, 0.3)});
    const Hedge in = solve(model, KnockIn(Put(100), 95, {}, 0, {1, 2, 30}), quarter());
    const Hedge plain = solve(model, Put(100), quarter());
    CHECK(std::abs(in.value(2, 99, 1, {100, 94}) - plain.value(2, 99, 1)) < 1e-4);
    CHECK(std::abs(in.position(2, 99, 3, 1, {100, 94}) - plain.position(2, 99, 3, 1)) < 1e-5);
    CHECK(in.value(2, 99, 1, {100, 96}) < plain.value(2, 99, 1) - 0.1);
    CHECK_THROWS_AS(in.value(2, 99), std::invalid_argument);
    CHECK_THROWS_AS(in.value(2, 99, 1, {100}), std::invalid_argument);
}
