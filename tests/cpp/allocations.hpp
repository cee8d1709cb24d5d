// A count of the test program's heap allocations.
#pragma once

#include <cstddef>

/// Those of this thread so far. Under the address sanitiser, direct calls of malloc count too.
std::size_t allocations();
