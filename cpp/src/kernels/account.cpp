// The plain loops are vectorised by the compiler, where it knows that there is one asset.
#include "kernels/account.hpp"

#include <math.h>

#include "kernels/simd.hpp"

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

/// The cubic of each lane's cell at `t`.
XSIMD_INLINE Vec cubic(const double* coefficients, const std::uint64_t* starts, Vec t) {
    Vec c[4];
    if constexpr (kWidth <= 4) {
        for (int power = 0; power < 4; power += kWidth) {
            for (int lane = 0; lane < kWidth; ++lane)
                c[power + lane] = load(coefficients + starts[lane] + power);
            xsimd::transpose(c + power, c + power + kWidth);
        }
    } else {
        const auto index = xsimd::batch<std::uint64_t>::load_unaligned(starts);
        for (int power = 0; power < 4; ++power) c[power] = Vec::gather(coefficients + power, index);
    }
    return xsimd::fma(xsimd::fma(xsimd::fma(c[3], t, c[2]), t, c[1]), t, c[0]);
}

bool follow(std::size_t count, const Cubics& alpha, double rho, const double* log_spot,
            const double* spot, const double* wealth, double* shares) {
    constexpr double kRounder = 0x1p52;  // a sum with it is whole, and is held in the last bits
    constexpr std::size_t kChunk = 256;
    const auto [origin, density, cells, coefficients] = alpha;
    const Vec last(static_cast<double>(cells - 1));
    xsimd::batch_bool<double> beyond(false);
    // Two short loops let the processor overlap more turns than one long one does.
    for (std::size_t first = 0; first < count; first += kChunk) {
        const std::size_t size = count - first < kChunk ? count - first : kChunk;
        std::uint64_t starts[kChunk];
        double offsets[kChunk];
        for (std::size_t i = 0; i < size; i += kWidth) {
            const Vec x = load_some(log_spot + first + i, size - i) - origin;
            const Vec place = xsimd::fma(x, Vec(density), Vec(-0.5));
            const Vec rounded = xsimd::clip(place, Vec(0.0), last) + kRounder;
            const Vec t = place - (rounded - kRounder);
            const auto outside = xsimd::abs(t) > Vec(0.5);
            beyond = beyond | outside;
            (xsimd::bitwise_cast<std::uint64_t>(rounded) << 12 >> 10).store_unaligned(starts + i);
            store(offsets + i, xsimd::select(outside, Vec(NAN), t));
        }
        for (std::size_t i = 0; i < size; i += kWidth) {
            const std::size_t at = first + i, left = size - i;
            const Vec feedback = rho * load_some(wealth + at, left) / load_some(spot + at, left);
            store_some(shares + at, cubic(coefficients, starts + i, load(offsets + i)) - feedback,
                       left);
        }
    }
    return !xsimd::any(beyond);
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

const AccountKernels account_kernels{move, follow, trade, mark};

}  // namespace quadhedge::detail::QUADHEDGE_ISA
