// Asking for memory before it is needed.
#pragma once

#include <cstddef>

namespace quadhedge::detail {

/// Starts to bring these bytes into the cache, where the compiler offers a way.
inline void prefetch([[maybe_unused]] const void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef __GNUC__
    constexpr std::size_t kLine = 64;
    for (std::size_t at = 0; at < bytes; at += kLine)
        __builtin_prefetch(static_cast<const char*>(memory) + at);
#endif
}

}  // namespace quadhedge::detail
