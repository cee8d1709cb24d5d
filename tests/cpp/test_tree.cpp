#include <doctest.h>

#include <stdexcept>

#include "quadhedge/quadhedge.hpp"

using namespace quadhedge;

TEST_CASE("a binomial tree is priced by its risk-neutral probabilities") {
    const Tree tree{{-1, 0, 0}, {1, 0.7, 0.3}, {100, 150, 100}, 0.8};
    const TreeHedge hedge = solve_tree(tree, {10, 0});
    CHECK(hedge.price == doctest::Approx(4));
    CHECK(hedge.positions[0] == doctest::Approx(0.2));
    CHECK(hedge.weights[1] == doctest::Approx(0.5 / 0.7));
    CHECK(hedge.rmse < 1e-12);
}

TEST_CASE("a node with fewer children than assets is refused") {
    const Tree tree{{-1, 0, 0}, {1, 0.5, 0.5}, {1, 1, 1, 2, 3, 0, 0, 0.5, 4}};
    CHECK_THROWS_AS(solve_tree(tree, {1, 0}), std::invalid_argument);
}
