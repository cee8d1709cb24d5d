// Run-time choice among the builds of the kernels.
//
// A family of kernels is a struct of function pointers, declared with QUADHEDGE_DECLARE_KERNELS in
// its header and filled in by its source file, which is built once per instruction set. That file
// may use xsimd and raw pointers only: the linker would share an out-of-line standard template
// between the builds, and an older processor would crash in it.
#pragma once

#include <cstddef>

namespace quadhedge::detail {

enum class Isa { baseline, avx2, avx512 };

/// The best instruction set of this processor, capped by QUADHEDGE_SIMD.
Isa active_isa();
const char* active_isa_name();

/// Doubles in the widest vector. Blocks of this many make one layout serve every build.
inline constexpr int kLanes = 8;

/// A complex number per lane.
struct alignas(64) Lanes {
    double re[kLanes];
    double im[kLanes];
};

/// A smooth function is sampled at this many frequencies of an interval: the lanes of two blocks.
inline constexpr int kSamples = 2 * kLanes;

}  // namespace quadhedge::detail

#ifdef QUADHEDGE_X86_DISPATCH
#define QUADHEDGE_PICK_KERNELS(name)            \
    (active_isa() == Isa::avx512 ? avx512::name \
     : active_isa() == Isa::avx2 ? avx2::name   \
                                 : baseline::name)
#else
#define QUADHEDGE_PICK_KERNELS(name) baseline::name
#endif

#define QUADHEDGE_DECLARE_KERNELS(Table, name) \
    namespace baseline {                       \
    extern const Table name;                   \
    }                                          \
    namespace avx2 {                           \
    extern const Table name;                   \
    }                                          \
    namespace avx512 {                         \
    extern const Table name;                   \
    }                                          \
    inline const Table& name() { return QUADHEDGE_PICK_KERNELS(name); }
