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

/// The cubic of each lane's cell at `t`. Cells start at these offsets from `coefficients`.
XSIMD_INLINE Vec cubic(const double* coefficients, const std::uint64_t* starts, Vec t) {
    Vec c[4];
#if defined(__AVX2__) && !defined(__AVX512F__)
    // Loading halves saves the slow half of a transposition.
    for (int power = 0; power < 4; power += 2) {
        const double* from = coefficients + power;
        const __m256d even = _mm256_loadu2_m128d(from + starts[2], from + starts[0]);
        const __m256d odd = _mm256_loadu2_m128d(from + starts[3], from + starts[1]);
        c[power] = _mm256_unpacklo_pd(even, odd), c[power + 1] = _mm256_unpackhi_pd(even, odd);
    }
#else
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
#endif
    return xsimd::fma(xsimd::fma(xsimd::fma(c[3], t, c[2]), t, c[1]), t, c[0]);
}

/// Paths whose cells are found before any is read: two short loops let the processor overlap more
/// turns than one long one does.
constexpr std::size_t kChunk = 128;

/// For whole vectors, and at most kChunk paths.
bool follow_chunk(std::size_t count, const Cubics& alpha, double rho, const double* log_spot,
                  const double* spot, const double* wealth, double* shares) {
    constexpr double kRounder = 0x1p52;  // a sum with it is whole, and is held in the last bits
    const auto [origin, density, cells, coefficients] = alpha;
    const Vec last(kRounder + static_cast<double>(cells - 1));
    alignas(64) std::uint64_t starts[kChunk];
    alignas(64) double offsets[kChunk];
    Vec farthest(0.0);
    for (std::size_t i = 0; i < count; i += kWidth) {
        const Vec place = xsimd::fma(load(log_spot + i) - origin, Vec(density), Vec(-0.5));
        const Vec rounded = xsimd::clip(place + kRounder, Vec(kRounder), last);
        const Vec t = place - (rounded - kRounder);
        farthest = xsimd::max(farthest, t * t);
        (xsimd::bitwise_cast<std::uint64_t>(rounded) << 12 >> 10).store_aligned(starts + i);
        store(offsets + i, t);
    }
    const bool within = xsimd::all(farthest <= Vec(0.25));
    for (std::size_t i = 0; !within && i < count; ++i)
        if (offsets[i] * offsets[i] > 0.25) offsets[i] = NAN;
    for (std::size_t i = 0; i < count; i += kWidth)
        store(shares + i, xsimd::fnma(Vec(rho), load(wealth + i) / load(spot + i),
                                      cubic(coefficients, starts + i, load(offsets + i))));
    return within;
}

bool follow(std::size_t count, const Cubics& alpha, double rho, const double* log_spot,
            const double* spot, const double* wealth, double* shares) {
    bool within = true;
    const std::size_t whole = count / kWidth * kWidth, rest = count - whole;
    for (std::size_t i = 0; i < whole; i += kChunk)
        within &= follow_chunk(whole - i < kChunk ? whole - i : kChunk, alpha, rho, log_spot + i,
                               spot + i, wealth + i, shares + i);
    if (rest == 0) return within;
    double padded[4][kWidth];
    store(padded[0], load_some(log_spot + whole, rest));
    store(padded[1], load_some(spot + whole, rest));
    store(padded[2], load_some(wealth + whole, rest));
    within &= follow_chunk(kWidth, alpha, rho, padded[0], padded[1], padded[2], padded[3]);
    store_some(shares + whole, load(padded[3]), rest);
    return within;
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
