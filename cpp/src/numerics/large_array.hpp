// Uninitialised arrays of many megabytes.
#pragma once

#include <memory>
#include <new>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace quadhedge::detail {

/// Where the system offers large pages on request, this asks for them: faulting in small ones takes
/// a quarter of a long solve. For elements that need no constructor.
template <class T>
class LargeArray {
  public:
    LargeArray() = default;
    explicit LargeArray(std::size_t count) {
        constexpr std::size_t kPage = 2 << 20, kLine = 64;
        const std::size_t bytes = count * sizeof(T);
        const std::align_val_t alignment{bytes >= kPage ? kPage : kLine};
        data_ = {static_cast<T*>(operator new(bytes, alignment)), Free{alignment}};
#ifdef MADV_HUGEPAGE
        if (bytes >= kPage) madvise(data(), bytes / kPage * kPage, MADV_HUGEPAGE);
#endif
    }

    T* data() const { return data_.get(); }
    T& operator[](std::size_t i) const { return data()[i]; }

  private:
    struct Free {
        void operator()(T* memory) const { operator delete(memory, alignment); }
        std::align_val_t alignment;
    };
    std::unique_ptr<T, Free> data_{nullptr, Free{}};
};

}  // namespace quadhedge::detail
