// The public headers, as a host program uses them. The figures come from Mellin inversion of the
// recursions, with no grid.
#include <doctest.h>

#include <algorithm>
#include <cmath>
#include <quadhedge/quadhedge.hpp>
#include <stdexcept>

using namespace quadhedge;

namespace {

Setup timeline(Values spot, double maturity, int steps, double rate, State state = {}) {
    Setup setup;
    setup.spot = std::move(spot);
    setup.maturity = maturity;
    setup.steps = steps;
    setup.rate = rate;
    setup.state = state;
    return setup;
}

const BlackScholes paper_model(0.09, 0.06);
const Setup paper = timeline(100, 1, 22, 0.05);
const RegimeSwitching regimes({{0.98, 0.02}, {0.05, 0.95}},
                              {BlackScholes(0.15, 0.1), BlackScholes(-0.2, 0.3)});

void check_exact(const Hedge& hedge, double price, double shares, double tolerance) {
    CHECK(std::abs(hedge.price() - price) < 100 * tolerance);
    CHECK(std::abs(hedge.shares() - shares) < 10 * tolerance);
    CHECK(hedge.diagnostics().warnings.empty());
}

template <class Work>
std::string refusal(const Work& work) {
    try {
        work();
    } catch (const std::invalid_argument& error) {
        return error.what();
    }
    return "";
}

}  // namespace

TEST_CASE("solve gives the exact hedge under each kind of model") {
    const Hedge hedge = solve(paper_model, Call(100), paper);
    check_exact(hedge, 5.5220677, 0.8169940, 1e-7);
    CHECK(std::abs(hedge.rmse() / 0.239416 - 1) < 1e-4);
    CHECK(hedge.rmse_warning().empty());
    CHECK(hedge.accurate_at(21));

    check_exact(solve(VarianceGamma(0.09, 0.06, 1), Call(100), paper), 5.7290229, 0.8002369, 1e-6);
    check_exact(solve(regimes, Call(100), timeline(100, 0.25, 63, 0.03, 1)), 4.4964585, 0.5495707,
                1e-7);
    GarchOptions options;
    options.risk_premium = 7.452e-3;
    check_exact(solve(NGarch(1.524e-5, 0.1883, 0.7162, 0, options), Call(100),
                      timeline(100, 30 * trading_day, 30, 0)),
                2.6666294, 0.5158848, 3e-7);

    const Hedge exchange = solve(BlackScholes({0.08, 0.05}, {0.25, 0.2}, 0.5), Spread(0),
                                 timeline({100, 95}, 0.5, 12, 0.03));
    check_exact(exchange, 9.1024359, 0.6587199, 1e-5);
    CHECK(std::abs(exchange.shares(1) + 0.5967887) < 1e-4);
}

TEST_CASE("a lambda is a payoff, and the hedge outlives all that it was solved from") {
    const Hedge hedge = [] {
        const std::vector<double> strikes = {100};
        const auto call = [strikes](double s) { return std::max(s - strikes[0], 0.0); };
        return solve(BlackScholes(0.09, 0.06), call, timeline(100, 1, 22, 0.05));
    }();
    check_exact(hedge, 5.5220677, 0.8169940, 1e-7);
    CHECK(hedge.value(22, 107.0) == 7);

    const Hedge pair = solve(
        BlackScholes(0.1, {0.2, 0.3}, 0.4),
        [](const std::vector<double>& s) { return 2 * s[0] - s[1]; }, timeline({100, 95}, 1, 2, 0));
    CHECK(std::abs(pair.price() - 105) < 1e-7);
    CHECK(std::abs(pair.shares(1) + 1) < 1e-7);
}

TEST_CASE("a host can tell when a tolerance may be missed") {
    MonteCarloGrid coarse;
    coarse.draws = 1000;
    coarse.price_points = 11;
    const Hedge poor = solve(paper_model, Call(100), paper, coarse);
    CHECK(!poor.diagnostics().warnings.empty());
    CHECK(!poor.rmse_warning().empty());

    // One step of this law has an infinite density, which leaves the payoff's jump unsmoothed.
    const Hedge digital = solve(VarianceGamma(0.09, 0.06, 1), DigitalCall(100), paper);
    CHECK(digital.accurate_at(0));
    CHECK(!digital.accurate_at(21));
}

TEST_CASE("a payoff's own exception reaches the caller") {
    const auto broken = [](double) -> double { throw std::domain_error("no quote"); };
    CHECK_THROWS_AS(solve(paper_model, broken, paper), std::domain_error);
}

TEST_CASE("solve_many keeps put-call parity") {
    const auto book = solve_many(paper_model, {Call(103), Put(103)}, paper);
    CHECK(std::abs(book[0].price() - book[1].price() - (100 - 103 * std::exp(-0.05))) < 1e-10);
    CHECK(std::abs(book[0].shares() - book[1].shares() - 1) < 1e-10);
}

TEST_CASE("a later query is a fresh solve of the remaining steps, from the filtered state") {
    const Hedge hedge = solve(regimes, Call(100), timeline(100, 5 * trading_day, 5, 0.03, 0));
    const State today = regimes.filter({100, 101, 98.5}, 0, 0.03).back();
    REQUIRE(today.size() == 2);
    CHECK(today[1] > 0.5);  // a fall of 2.5% is four deviations of the calm regime

    Setup rest = timeline(98.5, 3 * trading_day, 3, 0.03, today);
    rest.capital = 0.4;
    const Hedge fresh = solve(regimes, Call(100), rest);
    const double held = hedge.position(2, 98.5, 0.4, today);
    CHECK(std::abs(hedge.value(2, 98.5, today) - fresh.price()) < 1e-4);
    CHECK(std::abs(held - fresh.shares()) < 1e-5);

    const auto parts = hedge.coefficients(2, 98.5, today);
    CHECK(std::abs(parts.alpha - parts.b * 0.4 - held) < 1e-12);
    CHECK(std::abs(parts.rho - parts.b * 98.5) < 1e-12);
}

TEST_CASE("hedging along simulated paths leaves the computed rmse") {
    constexpr std::size_t kPaths = 4000;
    const BlackScholes model(0.3, 0.2);
    const Setup setup = timeline(100, 1, 3, 0.05);
    const Hedge hedge = solve(model, Put(105), setup);
    const Paths paths = simulate(model, setup, kPaths, 1);

    double squares = 0, fourths = 0;
    for (std::size_t path = 0; path < kPaths; ++path) {
        double wealth = hedge.price();
        for (int k = 0; k < setup.steps; ++k) {
            const double spot = paths.price(path, k), held = hedge.position(k, spot, wealth);
            wealth = held * paths.price(path, k + 1) + (wealth - held * spot) * std::exp(0.05 / 3);
        }
        const double error = (Put(105)(paths.price(path, 3)) - wealth) * std::exp(-0.05);
        squares += std::pow(error, 2) / kPaths;
        fourths += std::pow(error, 4) / kPaths;
    }
    const double std_error = std::sqrt((fourths - squares * squares) / kPaths);
    CHECK(std::abs(squares - std::pow(hedge.rmse(), 2)) < 4 * std_error);
}

TEST_CASE("solve_tree replicates a call on one binomial step") {
    const TreeHedge hedge = solve_tree({{-1, 0, 0}, {1, 0.7, 0.3}, {100, 120, 90}}, {20, 0});
    CHECK(std::abs(hedge.price - 20.0 / 3) < 1e-12);
    CHECK(std::abs(hedge.positions[0] - 2.0 / 3) < 1e-12);
}

TEST_CASE("bad input throws invalid_argument, naming the argument") {
    const Hedge hedge = solve(regimes, Call(100), timeline(100, 2 * trading_day, 2, 0));
    const std::pair<const char*, std::string> refusals[] = {
        {"sigma", refusal([] { BlackScholes(0.1, 0.0); })},
        {"spot", refusal([] { solve(paper_model, Call(100), timeline({}, 1, 2, 0)); })},
        {"maturity", refusal([] { solve(paper_model, Call(100), timeline(100, 0, 2, 0)); })},
        {"steps", refusal([] { solve(paper_model, Call(100), timeline(100, 1, 10001, 0)); })},
        {"step", refusal([&] { hedge.position(2, 100.0); })},
        {"step", refusal([&] { hedge.value(-1, 100.0); })},
        {"spot", refusal([&] { hedge.value(0, std::nan("")); })},
        {"spot", refusal([&] { hedge.value(0, std::vector<double>{100, 100}); })},
        {"wealth", refusal([&] { hedge.position(0, 100.0, HUGE_VAL); })},
        {"state", refusal([&] { hedge.value(0, 100.0, 2); })},
        {"state", refusal([&] { hedge.value(0, 100.0, {0.2, 0.3, 0.5}); })},
        {"state", refusal([] { State{std::vector<double>(max_regimes + 1)}; })},
        {"step", refusal([&] { hedge.accurate_at(3); })},
        {"asset", refusal([&] { hedge.shares(1); })},
        {"prices", refusal([] { regimes.filter({100, -1}); })},
    };
    for (const auto& row : refusals) {
        INFO(row.first << ": " << row.second);
        CHECK(row.second.find(row.first) != std::string::npos);
    }
}
