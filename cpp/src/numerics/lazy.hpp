// A value that is worked out only if someone asks for it.
#pragma once

#include <atomic>
#include <mutex>
#include <optional>

namespace quadhedge::detail {

/// Built on first use, by one thread while the others wait.
template <class T>
class Lazy {
  public:
    template <class Make>
    const T& get(Make make) const {
        if (!ready_.load(std::memory_order_acquire)) {
            const std::lock_guard<std::mutex> lock(mutex_);
            if (!value_) value_.emplace(make());
            ready_.store(true, std::memory_order_release);
        }
        return *value_;
    }

  private:
    mutable std::atomic<bool> ready_{false};
    mutable std::mutex mutex_;
    mutable std::optional<T> value_;
};

}  // namespace quadhedge::detail
