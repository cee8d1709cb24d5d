#include "numerics/threads.hpp"

#include <atomic>
#include <chrono>
#include <exception>

#ifdef _OPENMP
#include <omp.h>
#ifndef _WIN32
#include <pthread.h>
#endif
#endif

namespace quadhedge::detail {
namespace {

constexpr double kPollInterval = 0.1;  // seconds
// Waking a sleeping thread costs tens of microseconds, and far more on a busy machine.
constexpr double kLeastParallelWork = 1e-3;

thread_local Monitor* current_monitor = nullptr;

double now() {
    using Clock = std::chrono::steady_clock;
    return std::chrono::duration<double>(Clock::now().time_since_epoch()).count();
}

#ifdef _OPENMP
// libgomp hangs in a forked child once any library in the parent has used it.
std::atomic<bool> forked{false};
#ifndef _WIN32
[[maybe_unused]] const int fork_handler = pthread_atfork(nullptr, nullptr, [] { forked = true; });
#endif
#endif

}  // namespace

int thread_count() {
#ifdef _OPENMP
    return forked || omp_in_parallel() ? 1 : omp_get_max_threads();
#else
    return 1;
#endif
}

void parallel_for(std::size_t count, double seconds, const std::function<void(std::size_t)>& task) {
    std::atomic<std::size_t> next{0};
    std::atomic<bool> stopped{false};
    std::exception_ptr failure;
    const auto work = [&] {
        try {
            for (std::size_t i = next++; i < count && !stopped; i = next++) {
                poll(static_cast<double>(i) / static_cast<double>(count));
                task(i);
            }
        } catch (...) {
            if (!stopped.exchange(true)) failure = std::current_exception();
        }
    };
    if (count > 1 && seconds > kLeastParallelWork && thread_count() > 1) {
#ifdef _OPENMP
#pragma omp parallel
#endif
        work();
    } else {
        work();
    }
    if (failure) std::rethrow_exception(failure);
}

Monitor::Monitor(std::function<void(double)> callback)
    : callback_(std::move(callback)), next_call_(now() + kPollInterval), outer_(current_monitor) {
    current_monitor = this;
}

Monitor::~Monitor() { current_monitor = outer_; }

void poll(double share_done) {
    Monitor* monitor = current_monitor;
    if (monitor == nullptr || now() < monitor->next_call_) return;
    monitor->callback_(share_done);
    monitor->next_call_ = now() + kPollInterval;
}

}  // namespace quadhedge::detail
