// All of DAQP, for the one file that calls it. It is C, and is built here as C++.
#pragma once

#if defined(__GNUC__)
#pragma GCC system_header  // Its style is not held to our warnings.
#endif

#include <float.h>
#include <math.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

namespace quadhedge::detail::daqp {

/// Converts to any pointer, as void* does in C.
struct Memory {
    void* address;
    Memory(void* given) : address(given) {}
    template <class T>
    operator T*() const {
        return static_cast<T*>(address);
    }
};

inline Memory malloc(size_t bytes) { return {::malloc(bytes)}; }
inline Memory calloc(size_t count, size_t bytes) { return {::calloc(count, bytes)}; }
inline Memory realloc(void* old, size_t bytes) { return {::realloc(old, bytes)}; }

#include "daqp_private_names.h"
// The names come first.
#include "daqp/api.c"
#include "daqp/auxiliary.c"
#include "daqp/avi.c"
#include "daqp/bnb.c"
#include "daqp/daqp.c"
#include "daqp/daqp_prox.c"
#include "daqp/eq_elim.c"
#include "daqp/factorization.c"
#include "daqp/hierarchical.c"
#include "daqp/presolve.c"
#include "daqp/utils.c"

}  // namespace quadhedge::detail::daqp
