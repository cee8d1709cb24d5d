// Arrays that start on a cache line, so that no vector of them straddles two.
#pragma once

#include <new>
#include <vector>

namespace quadhedge::detail {

template <class T>
struct LineAllocator {
    using value_type = T;
    static constexpr std::align_val_t kLine{64};

    LineAllocator() = default;
    template <class Other>
    LineAllocator(const LineAllocator<Other>&) {}

    T* allocate(std::size_t count) {
        return static_cast<T*>(operator new(count * sizeof(T), kLine));
    }
    void deallocate(T* memory, std::size_t) { operator delete(memory, kLine); }
    bool operator==(const LineAllocator&) const { return true; }
    bool operator!=(const LineAllocator&) const { return false; }
};

using AlignedVector = std::vector<double, LineAllocator<double>>;

}  // namespace quadhedge::detail
