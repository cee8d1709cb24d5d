#include <doctest.h>

#include <algorithm>
#include <quadhedge/quadhedge.hpp>
#include <stdexcept>

using namespace quadhedge;

namespace {

Setup ten_days(Values spot = 100.0) {
    Setup setup;
    setup.spot = std::move(spot);
    setup.maturity = 10 * trading_day;
    setup.steps = 2;
    setup.rate = 0.03;
    return setup;
}

const RegimeSwitching regimes({{0.9, 0.1}, {0.2, 0.8}},
                              {BlackScholes(0.1, 0.1), VarianceGamma(-0.2, 0.3, 0.001)});

}  // namespace

TEST_CASE("paths have a date per step, or per period of a model that has one") {
    const Paths walk = simulate(BlackScholes(0.05, {0.2, 0.3}, 0.5), ten_days({100, 50}), 3, 1);
    CHECK((walk.paths == 3 && walk.dates == 3 && walk.assets == 2 && walk.state_size == 0));
    CHECK((walk.price(2, 0, 0) == 100 && walk.price(2, 0, 1) == 50));
    const Paths daily = simulate(regimes, ten_days(), 3, 1);
    CHECK((daily.dates == 11 && daily.state_size == 1));
    CHECK(simulate(regimes.hidden(), ten_days(), 3, 1).state_size == 2);
}

TEST_CASE("a shorter run is the start of a longer one, and an unseeded run can be repeated") {
    const Paths many = simulate(regimes, ten_days(), 1000);
    for (const std::size_t count : {1, 17, 300}) {
        const Paths few = simulate(regimes, ten_days(), count, many.seed);
        CHECK(std::equal(few.prices.begin(), few.prices.end(), many.prices.begin()));
        CHECK(std::equal(few.states.begin(), few.states.end(), many.states.begin()));
    }
    CHECK(simulate(regimes, ten_days(), 1, many.seed + 1).price(0, 1) != many.price(0, 1));
}

TEST_CASE("the filter recovers a simulated GARCH variance") {
    const NGarch model(2.4e-6, 0.075, 0.778, 1.34);
    const Paths path = simulate(model, ten_days(), 1, 5);
    const std::vector<State> states = model.filter(path.prices, {}, 0.03);
    for (std::size_t date = 0; date < path.dates; ++date)
        CHECK(states[date][0] / path.state(0, date) == doctest::Approx(1).epsilon(1e-10));
}

TEST_CASE("no paths, and too many, are refused") {
    CHECK_THROWS_AS(simulate(regimes, ten_days(), 0), std::invalid_argument);
    CHECK_THROWS_AS(simulate(regimes, ten_days(), ~std::size_t{0}), std::invalid_argument);
}
