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
// For a while after such work the threads are still awake, and smaller loops pay too.
constexpr double kAwakeFor = 5e-3, kLeastAwakeWork = 5e-5;
thread_local double awake_until = 0;

thread_local Monitor* current_monitor = nullptr;
/// The flag of the loop that this thread shares with others, if there is one.
thread_local const std::atomic<bool>* shared_stop = nullptr;
/// Ends a task once another has failed.
struct Stopped {};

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

void parallel_for(std::size_t count, double seconds, const std::function<void(std::size_t)>& task,
                  const std::function<void()>& lead) {
    std::atomic<std::size_t> next{0};
    std::atomic<bool> stopped{false};
    std::exception_ptr failure, lead_failure;
    const auto work = [&](bool calling, const std::atomic<bool>* stop) {
        try {
            if (calling && lead) lead();
        } catch (...) {
            stopped = true;
            lead_failure = std::current_exception();
        }
        shared_stop = stop;  // only now, so that a failed task cannot hide the lead's failure
        try {
            for (std::size_t i = next++; i < count && !stopped; i = next++) {
                poll(static_cast<double>(i) / static_cast<double>(count));
                task(i);
            }
        } catch (...) {
            if (!stopped.exchange(true)) failure = std::current_exception();
        }
    };
    const bool large = seconds > kLeastParallelWork;
    const bool pays = large || (seconds > kLeastAwakeWork && now() < awake_until);
    if (count > (lead ? 0U : 1U) && pays && thread_count() > 1) {
#ifdef _OPENMP
#pragma omp parallel
        {
            const std::atomic<bool>* outer = shared_stop;
            work(omp_get_thread_num() == 0, &stopped);
            shared_stop = outer;
        }
#endif
        if (large) awake_until = now() + kAwakeFor;
    } else {
        work(true, shared_stop);
    }
    if (lead_failure) std::rethrow_exception(lead_failure);
    if (failure) std::rethrow_exception(failure);
}

Monitor::Monitor(std::function<void(double)> callback)
    : callback_(std::move(callback)), next_call_(now() + kPollInterval), outer_(current_monitor) {
    current_monitor = this;
}

Monitor::~Monitor() { current_monitor = outer_; }

void poll(double share_done) {
    if (shared_stop != nullptr && *shared_stop) throw Stopped{};
    Monitor* monitor = current_monitor;
    if (monitor == nullptr || now() < monitor->next_call_) return;
    monitor->callback_(share_done);
    monitor->next_call_ = now() + kPollInterval;
}

}  // namespace quadhedge::detail
