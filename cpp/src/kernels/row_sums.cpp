#include "kernels/row_sums.hpp"

#include "kernels/cell.hpp"

namespace quadhedge::detail::QUADHEDGE_ISA {
namespace {

void gram(int tiles, int columns, int width, const double* block, double* sums) {
    constexpr int kDown = 3, kAcross = 4;  // twelve sums fill the registers
    static_assert(kGramColumns % kDown == 0 && kGramColumns % kAcross == 0);
    for (int i = 0; i < columns; i += kDown) {
        for (int j = i / kAcross * kAcross; j < columns; j += kAcross) {
            Vec products[kDown][kAcross];
            for (auto& row : products)
                for (Vec& product : row) product = Vec(0.0);
            const double *left = block + i * kLanes, *right = block + j * kLanes;
            for (int tile = 0; tile < tiles;
                 ++tile, left += width * kLanes, right += width * kLanes) {
                for (int lane = 0; lane < kLanes; lane += kWidth) {
                    Vec down[kDown];
                    for (int r = 0; r < kDown; ++r) down[r] = load(left + r * kLanes + lane);
                    for (int c = 0; c < kAcross; ++c) {
                        const Vec across = load(right + c * kLanes + lane);
                        for (int r = 0; r < kDown; ++r)
                            products[r][c] = xsimd::fma(down[r], across, products[r][c]);
                    }
                }
            }
            for (int r = 0; r < kDown; ++r)
                for (int c = 0; c < kAcross; ++c)
                    sums[(i + r) * width + j + c] += xsimd::reduce_add(products[r][c]);
        }
    }
}

/// `Count` is 0 where it is not known at compile time.
template <int Count>
void scatter_columns(const double* weights, int count, const double* columns, const int* offsets,
                     double* sums) {
    for (int first = 0; first < kLanes; first += kPieceWidth) {
        for (int piece = 0; piece < kBoxFields; piece += kPieceWidth) {
            Piece own[kPieceWidth];
            for (int i = 0; i < kPieceWidth; ++i)
                own[i] = load_piece(weights + (piece + i) * kLanes + first);
            xsimd::transpose(own, own + kPieceWidth);
            for (int i = 0; i < kPieceWidth; ++i) {
                double* to = sums + offsets[first + i] + piece;
                const double* from = columns + first + i;
                for (int c = 0; c < (Count > 0 ? Count : count);
                     ++c, to += kBoxFields, from += kLanes)
                    xsimd::fma(own[i], Piece(*from), load_piece(to)).store_unaligned(to);
            }
        }
    }
}

void scatter(const double* weights, int count, const double* columns, const int* offsets,
             double* sums) {
    int done = 0;
    for (; done + 12 <= count; done += 12)
        scatter_columns<12>(weights, 0, columns + done * kLanes, offsets, sums + done * kBoxFields);
    if (done == count) return;
    (count - done == 4 ? scatter_columns<4> : scatter_columns<0>)(weights, count - done,
                                                                  columns + done * kLanes, offsets,
                                                                  sums + done * kBoxFields);
}

}  // namespace

const RowSumKernels row_sum_kernels{gram, scatter};

}  // namespace quadhedge::detail::QUADHEDGE_ISA
