#include "kernels/wave_sums.hpp"

#include "kernels/cell.hpp"

namespace quadhedge::detail::QUADHEDGE_ISA {
namespace {

/// Two pieces at `Nodes` nodes from `node` on. A cosine and a sine serve both of the nodes ±j, and
/// with three nodes their twelve sums fill the registers.
template <int Nodes>
XSIMD_INLINE void sum_tile(int waves, int node, const double* phases, std::size_t stride,
                           const double* const* from, std::ptrdiff_t in_down, double* const* to,
                           std::ptrdiff_t out_down) {
    Piece sums[2][Nodes][2];
    for (int part = 0; part < 2; ++part)
        for (int j = 0; j < Nodes; ++j) sums[part][j][0] = sums[part][j][1] = Piece(0.0);
    const double *phase = phases + node * stride, *left = from[0], *right = from[1];
    for (int k = 0; k < waves; ++k) {
        for (int part = 0; part < 2; ++part, ++phase, left += in_down, right += in_down) {
            const Piece first = load_piece(left), second = load_piece(right);
            for (int j = 0; j < Nodes; ++j) {
                const Piece factor(phase[j * stride]);
                sums[part][j][0] = xsimd::fma(factor, first, sums[part][j][0]);
                sums[part][j][1] = xsimd::fma(factor, second, sums[part][j][1]);
            }
        }
    }
    for (int j = 0; j < Nodes; ++j) {
        for (int p = 0; p < 2; ++p) {
            (sums[0][j][p] + sums[1][j][p]).store_unaligned(to[p] + (node + j) * out_down);
            (sums[0][j][p] - sums[1][j][p]).store_unaligned(to[p] - (node + j) * out_down);
        }
    }
}

void sum(int waves, int reach, int columns, const double* phases, std::size_t stride,
         const Cells& in, const Cells& out) {
    const auto place = [last = columns * kPieces - 1](const Cells& cells, int piece) {
        if (piece > last) piece = last;  // an odd piece is written twice
        return cells.data + piece / kPieces * cells.across + piece % kPieces * kPieceWidth;
    };
    for (int piece = 0; piece < columns * kPieces; piece += 2) {
        const double* const from[] = {place(in, piece), place(in, piece + 1)};
        double* const to[] = {place(out, piece), place(out, piece + 1)};
        int node = 0;
        for (; node + 2 <= reach; node += 3)
            sum_tile<3>(waves, node, phases, stride, from, in.down, to, out.down);
        if (node < reach) sum_tile<2>(waves, node, phases, stride, from, in.down, to, out.down);
        if (node == reach) sum_tile<1>(waves, node, phases, stride, from, in.down, to, out.down);
    }
}

void to_real(int waves, const ModeCell* const* rows, const int* lengths, double* out) {
    static constexpr ModeCell kNone{};
    for (int k = 0; k < waves; ++k, out += 8 * kBoxFields) {
        const ModeCell* modes[4];
        for (int i = 0; i < 4; ++i) modes[i] = k < lengths[i] ? rows[i] + k : &kNone;
        const Piece factor(k == 0 ? 1.0 : 2.0);  // the later waves stand for their conjugates too
        for (int piece = 0; piece < kBoxFields; piece += kPieceWidth) {
            Piece parts[2][4];  // [real, imaginary][even, odd in the first wave × in the second]
            for (int part = 0; part < 2; ++part) {
                const auto at = [&](int i) {
                    return load_piece((part ? modes[i]->im : modes[i]->re) + piece);
                };
                const Piece a = at(0) + at(1), b = at(0) - at(1), c = at(2) + at(3),
                            d = at(2) - at(3);
                Piece* own = parts[part];
                own[0] = a + c, own[1] = b + d, own[2] = a - c, own[3] = b - d;
            }
            // Each sine brings a factor i, and Re(z exp(i θ)) is Re z cos θ − Im z sin θ.
            const Piece *re = parts[0], *im = parts[1];
            const Piece real[] = {re[0], -im[1], -im[2], -re[3], -im[0], -re[1], -re[2], im[3]};
            for (int i = 0; i < 8; ++i)
                (factor * real[i]).store_unaligned(out + i * kBoxFields + piece);
        }
    }
}

}  // namespace

const WaveSumKernels wave_sum_kernels{sum, to_real};

}  // namespace quadhedge::detail::QUADHEDGE_ISA
