// Handing freed memory back to the system.
#pragma once

#include <cstdlib>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace quadhedge::detail {

/// glibc keeps what each thread has freed for that thread, so the peaks of successive large jobs
/// add up unless this is called between them.
inline void release_free_memory() {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

}  // namespace quadhedge::detail
