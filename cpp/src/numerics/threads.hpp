// All threading, and the way for a caller to watch and stop long work.
#pragma once

#include <cstddef>
#include <functional>

namespace quadhedge::detail {

/// The threads that a parallel loop uses: one without OpenMP, and one in a forked child.
int thread_count();

/// Runs `task(i)` for each i below `count`, in any order. `seconds` is a rough guess of the whole
/// work on one thread; small work stays on this one. An exception stops the loop and is rethrown.
/// Calls poll() between tasks. Sum per-task results afterwards, in order, so that nothing depends
/// on the number of threads.
void parallel_for(std::size_t count, double seconds, const std::function<void(std::size_t)>& task);

/// While it lives, poll() on its thread calls `callback` a few times a second with the share of the
/// work done, or with a negative number where that is unknown. The callback stops the work by
/// throwing.
class Monitor {
  public:
    explicit Monitor(std::function<void(double)> callback);
    ~Monitor();
    Monitor(const Monitor&) = delete;
    Monitor& operator=(const Monitor&) = delete;

  private:
    friend void poll(double);
    std::function<void(double)> callback_;
    double next_call_;
    Monitor* outer_;
};

void poll(double share_done = -1);

}  // namespace quadhedge::detail
