#include "bounds/dense/crew.hpp"

#include <system_error>
#include <utility>

namespace bnbstab {
namespace {

// Waking a thread takes longer than many a job, so a thread first looks this many times, for about half a millisecond.
constexpr int looks_before_sleep = 1000;

template <class Condition>
void await(std::mutex& mutex, std::condition_variable& signal, Condition holds) {
    for (int look = 0; look < looks_before_sleep; ++look) {
        if (holds())
            return;
        std::this_thread::yield();
    }
    std::unique_lock lock(mutex);
    signal.wait(lock, holds);
}

void wake(std::mutex& mutex, std::condition_variable& signal) {
    const std::lock_guard lock(mutex);
    signal.notify_all();
}

}  // namespace

void Crew::resize(int threads) {
    const size_t wanted = size_t(std::max(threads, 1)) - 1;
    if (wanted < helpers_.size()) {
        dismissed_ = true;
        wake(mutex_, posted_);
        for (std::thread& helper : helpers_)
            helper.join();
        helpers_.clear();
        dismissed_ = false;
    }
    try {
        while (helpers_.size() < wanted)
            helpers_.emplace_back([this] { help(); });
    } catch (const std::system_error&) {  // the system has no more threads, and fewer will do
    }
}

void Crew::run(size_t count, const void* closure, Call call) {
    if (helpers_.empty() || count < 2 || busy_) {
        for (size_t index = 0; index < count; ++index)
            call(closure, index);
        return;
    }
    busy_ = true;
    closure_ = closure;
    call_ = call;
    count_ = count;
    unfinished_ = ptrdiff_t(count);
    untaken_ = ptrdiff_t(count);
    wake(mutex_, posted_);
    take_jobs();
    await(mutex_, finished_, [&] { return unfinished_ == 0; });
    busy_ = false;
    if (failure_)
        std::rethrow_exception(std::exchange(failure_, nullptr));
}

void Crew::take_jobs() {
    for (ptrdiff_t left = untaken_--; left > 0; left = untaken_--) {
        try {
            call_(closure_, count_ - size_t(left));
        } catch (...) {
            const std::lock_guard lock(mutex_);
            failure_ = std::current_exception();
        }
        if (--unfinished_ == 0)
            wake(mutex_, finished_);
    }
}

void Crew::help() {
    while (!dismissed_) {
        await(mutex_, posted_, [&] { return untaken_ > 0 || dismissed_; });
        take_jobs();
    }
}

}  // namespace bnbstab
