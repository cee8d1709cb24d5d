// A program written against what release 0.2 added to the headers. It is frozen: if it stops
// compiling or passing, so do users' programs. The values are those of an independent quadrature.
#include <doctest.h>

#include <cmath>

#include <quadhedge/quadhedge.hpp>

using namespace quadhedge;
using doctest::Approx;

TEST_CASE("release 0.2: contracts on the path, and their queries") {
    const Setup setup{100.0, 0.25, 63, 0.03, 0.0, State{}, std::nullopt, std::nullopt, 4e9};
    const BlackScholes model(0.1, 0.2);
    const auto price = [&](const Payoff& payoff) { return solve(model, payoff, setup).price(); };
    CHECK(price(Call(100) - Call(100).at(21)) == Approx(1.9298863).epsilon(1e-5));
    CHECK(price(American(Put(105))) == Approx(6.6485819).epsilon(1e-5));
    CHECK(price(American(Put(105), {63})) == Approx(price(Put(105))));
    CHECK(price(LookbackPut()) == Approx(7.0771429).epsilon(1e-5));
    CHECK(price(LookbackCall(100.0, 104.0)) > 4);
    CHECK(price(Asian(Call(100), Dates(std::vector<int>{63}), {100.0})) ==
          Approx(price(Call(100)) / 2));

    const Hedge out = solve(model, KnockOut(Call(100), 95.0), setup);
    CHECK(out.price() == Approx(3.7282420).epsilon(1e-5));
    CHECK(out.price() + price(KnockIn(Call(100), 95.0, std::nullopt, 0, Dates{})) ==
          Approx(price(Call(100))));
    const Past knocked{100, 94};
    CHECK(out.value(2, 100.0, State{}, knocked) == 0);
    CHECK(out.position(2, 100.0, std::nullopt, State{}, knocked) == Approx(0));
    CHECK(out.coefficients(2, 100.0, State{}, knocked).gamma < 1);
    CHECK(!out.rmse_std_error());
    CHECK(out.expected_cost() == 0);
}

TEST_CASE("release 0.2: a trading cost, with the setup by position") {
    const Setup setup{100.0,        21.0 / 252,   21,  0.0,   0.0, State{},
                      std::nullopt, std::nullopt, 4e9, 0.002, 1.0, 0.0};
    const Hedge hedge = solve(BlackScholes(0, 0.2), Call(100), setup);
    const auto [low, high] = hedge.band(0, 100.0, std::nullopt, State{}, Past{});
    CHECK(std::abs(low - 0.47) < 0.01);
    CHECK(hedge.position(0, 100.0, std::nullopt, State{}, Past{}, 0.9) == high);
    CHECK(hedge.expected_cost() == Approx(0.3413).epsilon(0.015).scale(0));
    CHECK(setup.cost + *setup.risk_aversion + setup.holding == Approx(1.002));
}

TEST_CASE("release 0.2: a static hedge, and Kou's model") {
    const Setup setup{100.0, 0.5, 26, 0.02, 0.01, State{}, std::nullopt, std::nullopt, 4e9};
    const auto [quantities, hedge, covariance, paths, warning] =
        static_hedge(Merton(0.08, 0.15, 1.0, -0.08, 0.08), Put(95), {Put(88), Call(102)}, setup,
                     StaticHedgeOptions{2, 0.0}, Convolution{});
    CHECK(quantities[0] == Approx(0.690045));
    CHECK(hedge.rmse() == Approx(0.595252));
    CHECK(covariance.size() == 3);
    CHECK(paths == 0);
    CHECK(warning.empty());
    CHECK(solve(Kou(0.05, 0.2, 0, 0.3, 40, 25), Call(100), setup).price() ==
          Approx(solve(BlackScholes(0.05, 0.2), Call(100), setup).price()));
}
