#include <algorithm>
#include <cstdlib>
#include <string>

#include "kernels/dispatch.hpp"
#include "numerics/checks.hpp"

namespace quadhedge::detail {
namespace {

constexpr const char* kNames[] = {"baseline", "avx2", "avx512"};

Isa best_isa() {
#ifdef QUADHEDGE_X86_DISPATCH
    __builtin_cpu_init();
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return Isa::baseline;
    const bool wide = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512cd") &&
                      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw") &&
                      __builtin_cpu_supports("avx512vl");
    return wide ? Isa::avx512 : Isa::avx2;
#else
    return Isa::baseline;
#endif
}

Isa choose_isa() {
    const char* cap = std::getenv("QUADHEDGE_SIMD");
    if (cap == nullptr || *cap == '\0') return best_isa();
    for (int i = 0; i < 3; ++i)
        if (std::string(cap) == kNames[i]) return std::min(static_cast<Isa>(i), best_isa());
    fail("QUADHEDGE_SIMD is '", cap, "': set it to baseline, avx2 or avx512, or unset it");
}

}  // namespace

Isa active_isa() {
    static const Isa isa = choose_isa();
    return isa;
}

const char* active_isa_name() { return kNames[static_cast<int>(active_isa())]; }

}  // namespace quadhedge::detail
