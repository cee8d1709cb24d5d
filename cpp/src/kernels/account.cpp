// Plain loops, which the compiler vectorises where it knows that there is one asset.
#include "kernels/account.hpp"

#include <math.h>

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

const AccountKernels account_kernels{move, trade, mark};

}  // namespace quadhedge::detail::QUADHEDGE_ISA
