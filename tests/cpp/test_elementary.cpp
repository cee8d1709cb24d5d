#include <doctest.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "kernels/delta.hpp"
#include "kernels/elementary.hpp"

using namespace quadhedge::detail;

TEST_CASE("the vector exp is good to an ulp over its whole range") {
    std::vector<double> x;
    for (int i = -20000; i <= 20000; ++i) x.push_back(708 * std::pow(i / 20000.0, 3));
    std::vector<double> y(x.size());
    elementary_kernels().exp(x.size(), x.data(), y.data());
    double worst = 0;
    for (std::size_t i = 0; i < x.size(); ++i)
        worst = std::max(worst, std::abs(y[i] - std::exp(x[i])) / y[i]);
    CHECK(worst <= 0x1p-52);
}

TEST_CASE("the vector exp overflows and underflows without touching its neighbours") {
    double x[] = {0, 1e4, -1e4, HUGE_VAL, -HUGE_VAL, std::nan(""), 709, 0.3}, alone = 0.3;
    elementary_kernels().exp(8, x, x);
    elementary_kernels().exp(1, &alone, &alone);
    CHECK(x[0] == 1);
    CHECK((x[1] == HUGE_VAL && x[3] == HUGE_VAL));
    CHECK((x[2] == 0 && x[4] == 0));
    CHECK(std::isnan(x[5]));
    CHECK(x[6] == doctest::Approx(std::exp(709.0)));
    CHECK(x[7] == alone);
}

TEST_CASE("the vector delta of a call is the normal distribution function") {
    std::vector<double> x;
    for (int i = -4000; i <= 4000; ++i) x.push_back(i / 64.0);
    std::vector<double> variance(x.size(), 1.0), delta(x.size());
    delta_kernels().add_knot(x.size(), x.data(), variance.data(), 0.5, 1, 0, delta.data());
    double worst = 0;
    for (std::size_t i = 0; i < x.size(); ++i)
        worst = std::max(worst, std::abs(delta[i] - std::erfc(-x[i] / std::sqrt(2.0)) / 2));
    CHECK(worst < 1e-15);
}
