// The plain loops are vectorised by the compiler, where it knows that there is one asset.
#include "kernels/account.hpp"

#include <math.h>

#include "kernels/cubics.hpp"
#include "kernels/exponential.hpp"

namespace quadhedge::detail::QUADHEDGE_ISA {
namespace {

bool move(std::size_t count, const double* returns, double bound, double* __restrict log_prices) {
    std::size_t within = 0;
    for (std::size_t i = 0; i < count; ++i) {
        log_prices[i] += returns[i];
        within += fabs(log_prices[i]) <= bound ? 1 : 0;
    }
    return within == count;
}

QUADHEDGE_FLAT bool grow(std::size_t count, const double* returns, double bound, double* log_prices,
                         double* prices, double* growth) {
    using Several = Vecs<8>;
    Vec squares(0.0);
    for_bundles<Several>(count, [=, &squares](std::size_t i, std::size_t n) {
        const Several moved = Several::load_some(returns + i, n);
        const Several logs = Several::load_some(log_prices + i, n) + moved;
        logs.store_some(log_prices + i, n);
        squares += sum_of_squares(logs);
        const Several factor = growth_of(moved);
        factor.store_some(growth + i, n);
        (Several::load_some(prices + i, n) * factor).store_some(prices + i, n);
    });
    // Small squares clear every path at once.
    if (xsimd::all(squares <= Vec(bound * bound))) return true;
    for (std::size_t i = 0; i < count; ++i)
        if (!(fabs(log_prices[i]) <= bound && fabs(returns[i]) <= kLargestExponent)) return false;
    return true;
}

using Few = Vecs<2>;

QUADHEDGE_FLAT bool follow(std::size_t count, const Cubics& alpha, double rho,
                           const double* log_spot, const double* spot, const double* wealth,
                           double* shares) {
    const bool within = covers(alpha, count, log_spot);
    read_cubics<Few>(
        alpha, count, log_spot, within, [=](std::size_t i, std::size_t n, const Few& value) {
            const Few per_share = Few::load_some(wealth + i, n) / Few::load_some(spot + i, n);
            fma(per_share, -rho, value).store_some(shares + i, n);
        });
    return within;
}

QUADHEDGE_FLAT bool roll(const Holdings& holdings, const Passage& passage, const Cubics& alpha,
                         double rho) {
    if (!covers(alpha, holdings.paths, passage.log_spot)) return false;
    const auto visit = [h = holdings, p = passage, rho](std::size_t i, std::size_t n,
                                                        const Few& value) {
        const auto at = [=](const double* numbers) { return Few::load_some(numbers + i, n); };
        const Few grown = at(h.shares) * at(p.growth) * p.reinvested;
        const Few wealth = fma(at(h.cash), p.interest, grown);
        const Few target = fma(wealth, -rho, value * at(p.spot));
        const Few volume = abs(target - grown);
        fma(volume, p.discount, at(h.traded)).store_some(h.traded + i, n);
        fma(volume, -p.cost, wealth - target).store_some(h.cash + i, n);
        target.store_some(h.shares + i, n);
    };
    read_cubics<Few>(alpha, holdings.paths, passage.log_spot, true, visit);
    return true;
}

template <bool kOneAsset>
void trade_all(const Holdings& h, const double* __restrict spot, const double* __restrict target,
               double cost, double discount) {
    const std::size_t d = kOneAsset ? 1 : h.assets, paths = h.paths;
    for (std::size_t i = 0; i < paths; ++i) {
        double volume = 0, invested = 0;
        for (std::size_t j = i * d; j < (i + 1) * d; ++j) {
            volume += fabs(target[j] - h.shares[j]) * spot[j];
            invested += target[j] * spot[j];
            h.shares[j] = target[j];
        }
        h.cash[i] = h.wealth[i] - cost * volume - invested;
        h.traded[i] += discount * volume;
    }
}

template <bool kOneAsset>
void mark_all(const Holdings& h, const double* __restrict spot, double interest,
              const double* __restrict reinvested) {
    const std::size_t d = kOneAsset ? 1 : h.assets, paths = h.paths;
    for (std::size_t i = 0; i < paths; ++i) {
        double wealth = interest * h.cash[i];
        for (std::size_t j = 0; j < d; ++j)
            wealth += (h.shares[i * d + j] *= reinvested[j]) * spot[i * d + j];
        h.wealth[i] = wealth;
    }
}

void trade(const Holdings& h, const double* spot, const double* target, double cost,
           double discount) {
    (h.assets == 1 ? trade_all<true> : trade_all<false>)(h, spot, target, cost, discount);
}

void mark(const Holdings& h, const double* spot, double interest, const double* reinvested) {
    (h.assets == 1 ? mark_all<true> : mark_all<false>)(h, spot, interest, reinvested);
}

}  // namespace

const AccountKernels account_kernels{move, grow, follow, trade, mark, roll};

}  // namespace quadhedge::detail::QUADHEDGE_ISA
