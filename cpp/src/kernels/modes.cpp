#include "kernels/modes.hpp"

#include "kernels/cell.hpp"
#include "kernels/exponential.hpp"

namespace quadhedge::detail::QUADHEDGE_ISA {
namespace {

// Both keep the slow subnormal numbers away. The first is added and taken off again.
constexpr double kTiny = 1e-230, kLeastExponent = -100;

/// The expectations at one piece of the two `modes`, whose chains of products overlap, go into
/// `out` [regime][mode]. `Regimes` is 0 where their number is not known at compile time.
template <int Regimes>
XSIMD_INLINE void expect_two(const std::size_t* modes, int piece, int regimes, int moves,
                             const double* transition, const ModeRun* runs, ModeCell (*out)[2]) {
    constexpr int kMost = Regimes > 0 ? Regimes : kMostModeRegimes;
    const int n = Regimes > 0 ? Regimes : regimes;
    Piece value[kMost][4], moved[kMost][4];  // real, imaginary, real, imaginary
    for (int j = 0; j < n; ++j)
        for (int p = 0; p < 4; ++p)
            value[j][p] = Piece(runs[j].values[2 * modes[p / 2] + p % 2]) * runs[j].weight;
    do {
        for (int j = 0; j < n; ++j) {
            for (int p = 0; p < 4; p += 2) {
                const ModeCell& factor = runs[j].factors[modes[p / 2]];
                const Piece re = load_piece(factor.re + piece), im = load_piece(factor.im + piece);
                moved[j][p] = xsimd::fms(value[j][p], re, value[j][p + 1] * im);
                moved[j][p + 1] = xsimd::fma(value[j][p], im, value[j][p + 1] * re);
            }
        }
        for (int i = 0; i < n; ++i) {
            for (int p = 0; p < 4; ++p) {
                Piece sum(kTiny);
                for (int j = 0; j < n; ++j)
                    sum = xsimd::fma(Piece(transition[i * n + j]), moved[j][p], sum);
                value[i][p] = sum - kTiny;
            }
        }
    } while (--moves > 0);
    for (int i = 0; i < n; ++i) {
        for (int m = 0; m < 2; ++m) {
            value[i][2 * m].store_unaligned(out[i][m].re + piece);
            value[i][2 * m + 1].store_unaligned(out[i][m].im + piece);
        }
    }
}

XSIMD_INLINE void regress(const double* regression, const double* expected, double* fields) {
    for (int piece = 0; piece < kBoxFields; piece += kPieceWidth) {
        Piece sum = load_piece(regression + piece) * expected[0];
        for (int f = 1; f < kBoxFields; ++f)
            sum = xsimd::fma(load_piece(regression + f * kBoxFields + piece), Piece(expected[f]),
                             sum);
        sum.store_unaligned(fields + piece);
    }
}

template <int Regimes>
void step_all(std::size_t count, int regimes, int moves, const double* transition,
              const ModeRun* runs) {
    // Two passes over a chunk, since a number is slow to read just after its vector was written.
    constexpr std::size_t kPairs = Regimes > 0 ? 8 : 1;
    constexpr int kMost = Regimes > 0 ? Regimes : kMostModeRegimes;
    ModeCell expected[kPairs][kMost][2];
    for (std::size_t first = 0; first < count; first += 2 * kPairs) {
        const std::size_t size = count - first < 2 * kPairs ? count - first : 2 * kPairs;
        for (std::size_t i = 0; i < size; i += 2) {
            const std::size_t modes[] = {first + i, first + (i + 1 < size ? i + 1 : i)};
            for (int piece = 0; piece < kBoxFields; piece += kPieceWidth)
                expect_two<Regimes>(modes, piece, regimes, moves, transition, runs,
                                    expected[i / 2]);
        }
        for (int r = 0; r < regimes; ++r) {
            double regression[kBoxFields * kBoxFields];
            for (int i = 0; i < kBoxFields * kBoxFields; ++i) regression[i] = runs[r].regression[i];
            ModeCell* fields = runs[r].fields + first;
            for (std::size_t i = 0; i < size; ++i) {
                regress(regression, expected[i / 2][r][i % 2].re, fields[i].re);
                regress(regression, expected[i / 2][r][i % 2].im, fields[i].im);
            }
        }
    }
}

void step(std::size_t count, int regimes, int moves, const double* transition,
          const ModeRun* runs) {
    (regimes == 1   ? step_all<1>
     : regimes == 2 ? step_all<2>
                    : step_all<0>)(count, regimes, moves, transition, runs);
}

void bell(std::size_t count, const double* parabola, const ModeCell& across, const ModeCell* along,
          ModeCell* out) {
    constexpr std::size_t kChunk = 64;
    const double lane_numbers[kLanes] = {0, 1, 2, 3, 4, 5, 6, 7};
    for (std::size_t first = 0; first < count; first += kChunk) {
        const std::size_t size = count - first < kChunk ? count - first : kChunk;
        double moduli[kChunk];
        Vec k = load(lane_numbers) + static_cast<double>(first);
        for (std::size_t i = 0; i < size; i += kWidth, k += kWidth) {
            const Vec exponent = (parabola[2] * k + parabola[1]) * k + parabola[0];
            store(moduli + i, bounded_exp(xsimd::max(exponent, Vec(kLeastExponent))));
        }
        for (int piece = 0; piece < kBoxFields; piece += kPieceWidth) {
            const Piece re = load_piece(across.re + piece), im = load_piece(across.im + piece);
            for (std::size_t i = 0; i < size; ++i) {
                const Piece x = load_piece(along[first + i].re + piece) * moduli[i];
                const Piece y = load_piece(along[first + i].im + piece) * moduli[i];
                xsimd::fms(re, x, im * y).store_unaligned(out[first + i].re + piece);
                xsimd::fma(re, y, im * x).store_unaligned(out[first + i].im + piece);
            }
        }
    }
}

}  // namespace

const ModeKernels mode_kernels{step, bell};

}  // namespace quadhedge::detail::QUADHEDGE_ISA
