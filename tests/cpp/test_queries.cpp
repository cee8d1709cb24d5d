// What every method promises of a query: it allocates nothing, and many may run at once.
#include <doctest.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <quadhedge/quadhedge.hpp>
#include <thread>

#include "allocations.hpp"

using namespace quadhedge;

namespace {

constexpr int kSteps = 3;

struct Case {
    std::string name;
    Model model;
    Payoff payoff;
    Method method;
    std::vector<State> states = {State{}};

    Hedge solved() const {
        Setup setup;
        setup.spot = std::vector<double>(model.assets(), 100);
        setup.maturity = kSteps * trading_day;
        setup.steps = kSteps;
        setup.rate = 0.02;
        return solve(model, payoff, setup, method);
    }
};

std::vector<Case> cases() {
    const Rows transition = {{0.9, 0.1}, {0.2, 0.8}};
    const BlackScholes walk(0.1, 0.2), pair(0.1, {0.2, 0.3}, 0.4);
    const RegimeSwitching regimes(transition, {walk, BlackScholes(-0.1, 0.3)});
    const RegimeSwitching pairs(transition, {pair, BlackScholes(-0.1, {0.3, 0.35}, 0.6)});
    const NGarch garch(1e-5, 0.1, 0.8);
    const std::vector<State> seen = {State{}, 1, {0.3, 0.7}}, variances = {State{}, 2e-4, 0.04};

    const Call call(100);
    const Spread spread(0);
    const Payoff function = [](double s) { return std::abs(s - 100); };
    const Payoff of_two = [](const std::vector<double>& s) { return std::sqrt(s[0] * s[1]); };

    const Convolution rough{1e-4};
    MonteCarloGrid grid;
    grid.draws = 1000;
    grid.price_points = 11;
    grid.variance_points = 8;
    const Regression regression{1, 16384};

    return {
        {"Convolution, random walk", walk, call + DigitalPut(99), rough},
        {"Convolution, function", walk, function, rough},
        {"Convolution, discrete law", Empirical({-0.02, 0.001, 0.015}), call, rough},
        {"Convolution, regimes", regimes, call, rough, seen},
        {"Convolution, hidden regimes", regimes.hidden(), call, rough, {State{}, {0.3, 0.7}}},
        {"Convolution, GARCH", garch, call, rough, variances},
        {"Convolution, two assets", pair, of_two, rough},
        {"Convolution, two assets in regimes", pairs, spread, rough, seen},
        {"MonteCarloGrid, regimes", regimes, function + call, grid, seen},
        {"MonteCarloGrid, GARCH", garch, call, grid, variances},
        {"MonteCarloGrid, two assets in regimes", pairs, Basket({0.5, 0.5}, call), grid, seen},
        {"Regression, two assets in regimes", pairs, BestOf(call), regression, seen},
    };
}

/// Makes every kind of query, at every date, near the spot and far outside any grid.
class Visitor {
  public:
    explicit Visitor(const Case& c) : states_(c.states), spot_(c.model.assets()), held_(spot_) {
        parts_.alpha = parts_.b = parts_.rho = spot_;
    }

    /// The sum of the answers.
    double operator()(const Hedge& hedge) {
        double sum = hedge.price() + hedge.shares() + hedge.diagnostics().error;
        for (const double price : {99.0, 1e4}) {
            std::fill(spot_.begin(), spot_.end(), 100);
            spot_[0] = price;
            for (const State& state : states_) {
                for (int step = 0; step < kSteps; ++step) sum += at(hedge, step, state);
                sum += hedge.value(kSteps, spot_, state);
            }
        }
        return sum;
    }

  private:
    double at(const Hedge& hedge, int step, const State& state) {
        if (spot_.size() == 1)
            return hedge.value(step, spot_[0], state) + hedge.position(step, spot_[0], {}, state) +
                   hedge.position(step, spot_[0], 2.0, state) +
                   hedge.coefficients(step, spot_[0], state).alpha;
        hedge.position(step, spot_, held_, 2.0, state);
        hedge.coefficients(step, spot_, parts_, state);
        return hedge.value(step, spot_, state) + held_[1] + parts_.alpha[0];
    }

    std::vector<State> states_;
    std::vector<double> spot_, held_;
    Coefficients<std::vector<double>> parts_{};
};

}  // namespace

TEST_CASE("a query allocates nothing, not even the first") {
    for (const Case& c : cases()) {
        INFO(c.name);
        const std::size_t unsolved = allocations();
        const Hedge hedge = c.solved();
        Visitor visit(c);
        const std::size_t before = allocations();
        const double sum = visit(hedge);
        const std::size_t after = allocations();
        CHECK(before > unsolved);  // the count does see the library
        CHECK(after == before);
        CHECK(std::isfinite(sum));
    }
}

TEST_CASE("threads that share a fresh hedge get the answers of one thread alone") {
    constexpr int kThreads = 4;
    for (const Case& c : cases()) {
        INFO(c.name);
        const Hedge hedge = c.solved();
        std::atomic<int> ready{0};
        std::vector<std::pair<double, double>> answers(kThreads);
        std::vector<std::thread> threads;
        for (auto& answer : answers)
            threads.emplace_back([&] {
                Visitor visit(c);
                for (++ready; ready < kThreads;) std::this_thread::yield();
                answer.first = visit(hedge);
                answer.second = hedge.rmse();
            });
        for (std::thread& thread : threads) thread.join();
        const std::pair<double, double> alone(Visitor(c)(hedge), hedge.rmse());
        CHECK(std::count(answers.begin(), answers.end(), alone) == kThreads);
    }
}
