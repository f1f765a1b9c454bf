#pragma once

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

namespace bnbstab {

// The threads of one SDP. The caller takes jobs too, and waits only for jobs that a helper has begun, so a helper
// that gets no core costs little. Jobs are cut the same way for any number of threads, so results do not depend on it.
class Crew {
public:
    Crew() = default;
    Crew(const Crew&) = delete;
    ~Crew() { resize(1); }

    // The caller counts as one thread.
    void resize(int threads);

    // Calls job(0) to job(count − 1), and passes on an exception of theirs. Inside a job it is a plain loop.
    template <class Job>
    void for_each(size_t count, const Job& job) {
        run(count, &job, [](const void* closure, size_t index) { (*static_cast<const Job*>(closure))(index); });
    }

    // Entries of a vector in one job: enough to be worth handing over, and few enough to stay in the cache.
    static constexpr size_t range_length = 4096;
    static size_t ranges_in(size_t size) { return (size + range_length - 1) / range_length; }

    // Calls job(begin, end) on ranges that make up [0, size).
    template <class Job>
    void for_ranges(size_t size, const Job& job) {
        for_each(ranges_in(size),
                 [&](size_t range) { job(range * range_length, std::min(size, (range + 1) * range_length)); });
    }

private:
    using Call = void (*)(const void*, size_t);

    void run(size_t count, const void* closure, Call call);
    void take_jobs();
    void help();

    std::vector<std::thread> helpers_;
    std::mutex mutex_;
    std::condition_variable posted_, finished_;
    const void* closure_ = nullptr;
    Call call_ = nullptr;
    size_t count_ = 0;
    std::atomic<ptrdiff_t> untaken_{0}, unfinished_{0};
    std::atomic<bool> dismissed_{false};
    bool busy_ = false;
    std::exception_ptr failure_;
};

}  // namespace bnbstab
