// The vector type for a cell of kBoxFields numbers. For the kernels' source files only.
#pragma once

#include "kernels/box_spline.hpp"
#include "kernels/simd.hpp"

namespace quadhedge::detail::QUADHEDGE_ISA {

/// A piece is a cell, or half of one where the vectors are narrower.
inline constexpr int kPieceWidth = kWidth < kBoxFields ? kWidth : kBoxFields;
inline constexpr int kPieces = kBoxFields / kPieceWidth;
using Piece = xsimd::make_sized_batch_t<double, kPieceWidth>;

XSIMD_INLINE Piece load_piece(const double* from) { return Piece::load_unaligned(from); }

}  // namespace quadhedge::detail::QUADHEDGE_ISA
