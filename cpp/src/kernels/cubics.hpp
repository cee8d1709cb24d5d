// Reads a table of cubics at many log prices. For the kernels' source files only.
#pragma once

#include <math.h>

#include "kernels/account.hpp"
#include "kernels/bundle.hpp"

namespace quadhedge::detail::QUADHEDGE_ISA {

/// In cells, from the middle of the first.
template <int Count>
XSIMD_INLINE Vecs<Count> place_in(const Cubics& table, const Vecs<Count>& log_spot) {
    return fma(log_spot, table.density, -0.5 - table.origin * table.density);
}

/// Whether every log price lies in a cell.
XSIMD_INLINE bool covers(const Cubics& table, std::size_t count, const double* log_spot) {
    using Several = Vecs<4>;
    Several lowest(INFINITY), highest(-INFINITY);
    for_bundles<Several>(count, [&](std::size_t i, std::size_t n) {
        const Several logs = Several::load_some(log_spot + i, n);
        lowest = min(lowest, logs), highest = max(highest, logs);
    });
    lowest = place_in(table, lowest), highest = place_in(table, highest);
    const Vec end(static_cast<double>(table.cells) - 0.5);
    for (int part = 0; part < 4; ++part)
        if (!xsimd::all((lowest.parts[part] > Vec(-0.5)) & (highest.parts[part] < end)))
            return false;
    return true;
}

/// The coefficients [power] of each lane's cell. Cells start at these offsets from `coefficients`.
XSIMD_INLINE void fetch(const double* coefficients, const std::uint64_t* starts, Vec* c) {
#if defined(__AVX512F__)
    // Whole cells are loaded and transposed, which is several times as fast as a gather.
    const auto cells = [=](int lane) {
        const __m512d low = _mm512_castpd256_pd512(_mm256_loadu_pd(coefficients + starts[lane]));
        return _mm512_insertf64x4(low, _mm256_loadu_pd(coefficients + starts[lane + 2]), 1);
    };
    const __m512d first = cells(0), second = cells(1), third = cells(4), fourth = cells(5);
    const __m512d early[] = {_mm512_unpacklo_pd(first, second), _mm512_unpackhi_pd(first, second)};
    const __m512d late[] = {_mm512_unpacklo_pd(third, fourth), _mm512_unpackhi_pd(third, fourth)};
    for (int power = 0; power < 2; ++power) {
        c[power] = _mm512_shuffle_f64x2(early[power], late[power], 0x88);
        c[power + 2] = _mm512_shuffle_f64x2(early[power], late[power], 0xdd);
    }
#elif defined(__AVX2__)
    // Loading halves saves the slow half of a transposition.
    for (int power = 0; power < 4; power += 2) {
        const double* from = coefficients + power;
        const __m256d even = _mm256_loadu2_m128d(from + starts[2], from + starts[0]);
        const __m256d odd = _mm256_loadu2_m128d(from + starts[3], from + starts[1]);
        c[power] = _mm256_unpacklo_pd(even, odd), c[power + 1] = _mm256_unpackhi_pd(even, odd);
    }
#else
    static_assert(kWidth <= 4);
    for (int power = 0; power < 4; power += kWidth) {
        for (int lane = 0; lane < kWidth; ++lane)
            c[power + lane] = load(coefficients + starts[lane] + power);
        xsimd::transpose(c + power, c + power + kWidth);
    }
#endif
}

template <int Count>
XSIMD_INLINE Vecs<Count> cubic(const double* coefficients, const std::uint64_t* starts,
                               const Vecs<Count>& t) {
    Vecs<Count> c[4];
    for (int part = 0; part < Count; ++part) {
        Vec own[4];
        fetch(coefficients, starts + part * kWidth, own);
        for (int power = 0; power < 4; ++power) c[power].parts[part] = own[power];
    }
    return fma(fma(fma(c[3], t, c[2]), t, c[1]), t, c[0]);
}

/// Calls `visit(first, size, values)` for each bundle of log prices. A value beyond the cells is
/// NaN; `covered` promises that there is none.
template <class Several, class Visit>
XSIMD_INLINE void read_cubics(const Cubics table, std::size_t count, const double* log_spot,
                              bool covered, Visit visit) {
    // The cells of a chunk are found before any is read: two short loops let the processor overlap
    // more turns than one long one does.
    constexpr std::size_t kChunk = 128;
    constexpr double kRounder = 0x1.8p52;  // a sum with it is whole, and is held in the last bits
    constexpr std::uint64_t kRounderBits = 0x4338000000000000;
    alignas(64) std::uint64_t starts[kChunk];
    alignas(64) double offsets[kChunk];
    for (std::size_t first = 0; first < count; first += kChunk) {
        const std::size_t size = count - first < kChunk ? count - first : kChunk;
        for_bundles<Several>(size, [&](std::size_t i, std::size_t n) {
            const Several place = place_in(table, Several::load_some(log_spot + first + i, n));
            const Several rounded = place + kRounder;
            (place - (rounded - kRounder)).store(offsets + i);
            ((rounded.template as<std::uint64_t>() - kRounderBits) << 2).store(starts + i);
            for (std::size_t j = i; !covered && j < i + Several::kSize; ++j)
                if (starts[j] >= 4 * table.cells) starts[j] = 0, offsets[j] = NAN;
        });
        for_bundles<Several>(size, [&](std::size_t i, std::size_t n) {
            visit(first + i, n, cubic(table.coefficients, starts + i, Several::load(offsets + i)));
        });
    }
}

}  // namespace quadhedge::detail::QUADHEDGE_ISA
