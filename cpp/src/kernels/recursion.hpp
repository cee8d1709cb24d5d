// The one-asset recursion on a block of kLanes frequencies.
#pragma once

#include "kernels/dispatch.hpp"

namespace quadhedge::detail {

/// An entry of T(z), and the same of D(z) = T(z + 1) − T(z).
struct Entry {
    Lanes t, d;
};

/// The same in single precision, with the lanes of T and then those of D.
struct alignas(64) RoundedEntry {
    float re[2 * kLanes], im[2 * kLanes];
};

/// Row i of a matrix starts in column first[i], and its entries are offset[i] to offset[i + 1].
/// Rows from `alive` on are zero.
struct Band {
    int size, alive;
    const int* first;
    const int* offset;
    /// If not null, the matrix is this real one [row][column] times a diagonal one, and only the
    /// diagonal's entries are stored.
    const double* mixing = nullptr;
};

/// One step back. 1 + ξ is (1 + excess) exp(Y), and the value ends multiplied by `scale`.
struct StepBack {
    double excess;
    const double* rho;    ///< per state
    const double* scale;  ///< per state
    /// The variance of an earnings jump in this step. Block adds it, and the kernel ignores it.
    double jump = 0;
};

/// The outcomes `begin` to `end`, each with the two weights p and p (exp(y) − 1).
struct Outcomes {
    int begin, end;
    const double* weights;
};

struct RecursionKernels {
    /// An entry per column, from `count` log-returns `y`. Lanes whose frequency is above `limit`
    /// get zero. `waves` is scratch for `count` blocks.
    void (*transform)(const Lanes& z, double limit, int count, const double* y, int columns,
                      const Outcomes* outcomes, Lanes* waves, Entry* out);
    /// The same from the polynomials through `samples` [column][2], taken at `points` with these
    /// barycentric `factors`. The frequencies are counted from `origin`.
    void (*resample)(const Lanes& z, double limit, double origin, const double* points,
                     const double* factors, int columns, const Entry* samples, Entry* out);
    /// slope = E[ξ value], and value = scale (E[value] − rho slope), over `moves` moves.
    /// `scratch` holds twice band.size blocks.
    void (*step)(const Band& band, const Entry* entries, int moves, const StepBack& step,
                 Lanes* value, Lanes* slope, Lanes* scratch);
    /// Rounds the rows of a band, less the entries at their ends that rounding would drown. Writes
    /// the `first` and the `offset` of the band that is left.
    void (*round)(const Band& band, const Entry* entries, RoundedEntry* out, int* first,
                  int* offset);
    /// The same as `step` for one move and no mixing matrix, with products in single precision.
    void (*rounded_step)(const Band& band, const RoundedEntry* entries, const StepBack& step,
                         Lanes* value, Lanes* slope, Lanes* scratch);
    /// The same as `expect`, likewise. Each of the `entries` is 2 kLanes numbers: the real and the
    /// imaginary parts of T.
    void (*rounded_expect)(const Band& band, const float* entries, Lanes* value, Lanes* scratch);
    /// value = E[value], over `moves` moves. `scratch` holds band.size blocks.
    void (*expect)(const Band& band, const Entry* entries, int moves, Lanes* value, Lanes* scratch);
};

QUADHEDGE_DECLARE_KERNELS(RecursionKernels, recursion_kernels)

}  // namespace quadhedge::detail
