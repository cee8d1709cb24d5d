#include "solvers/regression/forward.hpp"

#include "numerics/threads.hpp"

namespace quadhedge::detail::regression {
namespace {

/// One path's account, in the money of date 0.
struct Account {
    double wealth;
    double z;
    double shortfall = 0;
    double hedged_value = 0;  ///< the last date's fitted value plus the gain of its position

    void revalue(double value) { shortfall += z * (value - hedged_value); }
};

/// Z at date 0, by regime. It tilts the regimes' probabilities as the price does.
std::vector<double> first_weights(const MarketPaths& paths) {
    const RegimeWeights& weights = paths.weights();
    std::vector<double> z(weights.regimes(), 1);
    if (weights.regimes() == 1 || paths.problem().local) return z;
    double mean = 0;
    for (int r = 0; r < weights.regimes(); ++r)
        mean += paths.market().state[r] * (z[r] = weights.gamma(0, r));
    for (double& entry : z) entry /= mean;
    return z;
}

/// Takes a batch to maturity. `s` [path][asset] is 1 at first.
void trade(const MarketPaths& paths, const Surfaces& surfaces, Batch& batch, double* s,
           Account* accounts) {
    const Market& market = paths.market();
    const int d = market.assets;
    std::vector<double> x(kBatch * d);
    double held[max_assets];
    for (int date = 0; date < market.steps; ++date) {
        const std::vector<double> regimes = batch.regime;
        const double discount = market.discount(date);
        paths.advance(date, batch);
        for (std::size_t i = 0; i < kBatch; ++i) {
            Account& account = accounts[i];
            const int regime = static_cast<int>(regimes[i]);
            const double* xi = &batch.xi[i * d];
            const double value =
                discount * surfaces[date][regime].evaluate({&x[i * d], s + i * d}, held);
            paths.hedge_with_tradable(date, regime, held);
            const double gain = discount * dot(d, held, xi);
            if (date > 0) account.revalue(value);
            account.hedged_value = value + gain;
            account.z *= paths.pricing_weight(date, regime, batch.regime_of(i), xi);
            if (!paths.problem().local)
                account.wealth +=
                    (value - account.wealth) * dot(d, paths.weights().rho(date, regime), xi);
            account.wealth += gain;
        }
        for (std::size_t i = 0; i < x.size(); ++i)
            x[i] += batch.log_return[i], s[i] *= batch.growth[i];
    }
}

}  // namespace

void run_forward(const MarketPaths& paths, const Surfaces& surfaces, const Claim& claim,
                 double capital, Use use, std::size_t count, Trial& trial) {
    const Market& market = paths.market();
    const std::vector<double> z = first_weights(paths);
    const std::size_t done = trial.errors.size() / kBatch;
    std::vector<double> s(count * market.assets, 1);
    std::vector<Account> accounts(count);
    const double seconds = paths.seconds_per_step() * market.steps * static_cast<double>(count);
    parallel_for(count / kBatch, seconds, [&](std::size_t task) {
        Batch batch = paths.start(use, done + task);
        Account* first = &accounts[task * kBatch];
        for (std::size_t i = 0; i < kBatch; ++i) first[i] = {capital, z[batch.regime_of(i)]};
        trade(paths, surfaces, batch, &s[task * kBatch * market.assets], first);
    });
    const std::vector<double> paid = payoffs(market, claim, std::move(s));
    const double discount = market.discount(market.steps);
    for (std::size_t i = 0; i < count; ++i) {
        accounts[i].revalue(discount * paid[i]);
        trial.errors.push_back(discount * paid[i] - accounts[i].wealth);
        trial.shortfalls.push_back(accounts[i].shortfall);
    }
}

}  // namespace quadhedge::detail::regression
