#include "quadhedge/formulas.hpp"

#include <doctest.h>

#include <cmath>
#include <stdexcept>

using namespace quadhedge;

TEST_CASE("an option at the money is worth an error function") {
    const double price = option_price(OptionType::call, 100, 100, 1, 0.2);
    CHECK(std::abs(price - 100 * std::erf(0.1 / std::sqrt(2.0))) < 1e-13);
    CHECK(std::abs(implied_volatility(price, OptionType::put, 100, 100, 1) - 0.2) < 1e-14);
    CHECK(greeks(OptionType::call, 100, 100, 1, 0.2).delta == doctest::Approx(0.5 + price / 200));
}

TEST_CASE("a cash dividend gives the price of Haug, Haug and Lewis") {
    const double price = option_price(OptionType::call, 100, 100, 1, 0.3, 0.06, 0,
                                      ExerciseStyle::european, {{0.5, 7}});
    CHECK(std::abs(price - 11.1062425) < 1e-5);
}

TEST_CASE("the formulas take lists") {
    const OptionTypes types{OptionType::call, OptionType::put, OptionType::put};
    const Values strikes{95, 100, 105};
    const auto style = ExerciseStyle::american;
    for (const CashByYears& cash : {CashByYears{}, CashByYears{{0.2, 1}}}) {
        const auto prices = option_price(types, 100, strikes, 0.5, 0.25, 0.04, 0.01, style, cash);
        const auto all = greeks(types, 100, strikes, 0.5, 0.25, 0.04, 0.01, style, cash);
        const auto found =
            implied_volatility(prices, types, 100, strikes, 0.5, 0.04, 0.01, style, cash);
        for (std::size_t i = 0; i < 3; ++i) {
            CHECK(prices[i] ==
                  option_price(types[i], 100, strikes[i], 0.5, 0.25, 0.04, 0.01, style, cash));
            CHECK(all[i].price == prices[i]);
            CHECK(std::abs(found[i] - 0.25) < 1e-8);
        }
    }
    CHECK_THROWS_AS(option_price(types, 100, {95, 100}, 0.5, 0.25), std::invalid_argument);
}
