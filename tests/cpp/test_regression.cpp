#include <doctest.h>

#include <cmath>

#include "quadhedge/quadhedge.hpp"
#include "solvers/regression/least_squares.hpp"
#include "solvers/regression/spline.hpp"

using namespace quadhedge;
using namespace quadhedge::detail::regression;

TEST_CASE("a natural spline has the textbook's pieces, and is straight beyond its knots") {
    // Through (0, 0), (1, 1) and (3, 0) it is (5 u - u^3) / 4 up to 1, and ends with slope -1.
    const std::vector<double> knots{0, 1, 3}, heights{0, 1, 0};
    const SplineBasis basis(knots);
    const Curve curve = basis.through(heights.data());
    Stencil at;
    at.locate(knots, Tile{0, 0, 0, 0, 0, 0.5, -2, 7}, Tile::Ones());
    Tile slope;
    const Tile value = at.height(curve, slope);
    CHECK(value[5] == doctest::Approx(0.59375));
    CHECK(slope[5] == doctest::Approx(1.0625));
    CHECK(value[6] == doctest::Approx(-2.5));
    CHECK(value[7] == doctest::Approx(-4));
    at.locate(knots, Tile::Constant(0.5), Tile::Constant(2));
    CHECK(at.height(curve, slope)[0] == doctest::Approx(2 * 0.59375));
    const double ones[] = {1, 1, 1};
    CHECK(at.height(basis.through(ones), slope)[0] == doctest::Approx(2));
}

TEST_CASE("normal equations recover the coefficients at every width") {
    for (const int columns : {1, 7, 8, 19}) {
        const auto fill = [&](std::size_t tile, Tile* rows) {
            for (int lane = 0; lane < Tile::SizeAtCompileTime; ++lane) {
                const double point = static_cast<double>(8 * tile + lane);
                rows[columns][lane] = 0;
                for (int j = 0; j < columns; ++j)
                    rows[columns][lane] += (j + 1) * (rows[j][lane] = std::cos(0.1 * j * point));
            }
        };
        const auto solution =
            NormalEquations(313, columns, fill).solve(std::vector<double>(columns));
        for (int j = 0; j < columns; ++j)
            CHECK(solution[j] == doctest::Approx(j + 1).epsilon(1e-10));
    }
}

TEST_CASE("Regression gives Margrabe's price, whichever assets are traded") {
    Setup setup;
    setup.spot = {100, 100};
    setup.maturity = 0.25;
    setup.steps = 2;
    setup.tradable = std::vector<int>{1};
    const Hedge hedge =
        solve(BlackScholes({0, 0}, {0.2, 0.2}, 0.5), Spread(0), setup, Regression{1, 16384});
    const double exact = 100 * std::erf(0.05 / std::sqrt(2.0));
    CHECK(std::abs(hedge.price() - exact) < 0.03);
    CHECK(hedge.shares(0) == 0);
    CHECK(hedge.rmse() > 1);
}

TEST_CASE("a knock-out on the worst of two remembers its past") {
    Setup setup;
    setup.spot = {100, 100}, setup.maturity = 0.5, setup.steps = 3;
    const Hedge hedge = solve(BlackScholes(0.0, {0.2, 0.3}, 0.5), KnockOut(WorstOf(Call(90)), 80),
                              setup, Regression{0, 16384});
    const std::vector<double> spot{120, 105};
    CHECK(hedge.value(3, spot, {}, {100, 100, 95, 90, 85, 99}) == 15);
    CHECK(hedge.value(3, spot, {}, {100, 100, 95, 79, 85, 99}) == 0);
    std::vector<double> shares;
    hedge.position(2, spot, shares, {}, {}, {100, 100, 79, 90});
    CHECK(shares == std::vector<double>{0, 0});
    CHECK_THROWS_AS(hedge.value(2, spot), std::invalid_argument);
}
