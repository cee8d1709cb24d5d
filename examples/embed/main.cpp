// The paper's Black-Scholes case: a one-year call at the money, hedged on 22 dates.
#include <cstdio>
#include <quadhedge/quadhedge.hpp>

namespace qh = quadhedge;

int main() try {
    qh::Setup setup;
    setup.spot = 100;
    setup.maturity = 1;
    setup.steps = 22;
    setup.rate = 0.05;
    const qh::Hedge hedge = qh::solve(qh::BlackScholes(0.09, 0.06), qh::Call(100), setup);

    std::printf("price  %.5f\n", hedge.price());
    std::printf("shares %.5f\n", hedge.shares());
    std::printf("rmse   %.5f\n", hedge.rmse());
    std::printf("At date 11, with the spot at 103 and a wealth of 5.60, hold %.5f shares.\n",
                hedge.position(11, 103.0, 5.60));
} catch (const std::invalid_argument& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
