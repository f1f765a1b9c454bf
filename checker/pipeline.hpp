// All that concerns threads. One thread, the walker, reads the records and submits jobs. A job has a check, which any
// thread may run at any time, and a sequel, which the walker runs after the check and in the order of submission.
// So bounds are combined, and the first fault is found, exactly as one thread would do it.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>

#include "reader.hpp"

namespace checker {

// Long loops tell their pulse how many steps they took. Now and then it reports progress, or throws to end them.
class Pulse {
public:
    explicit Pulse(std::function<void()> beat) : beat_(std::move(beat)) {}

    void count(size_t steps) {
        steps_ += steps;
        if (steps_ < steps_per_beat)
            return;
        steps_ = 0;
        beat_();
    }

private:
    static constexpr size_t steps_per_beat = 1 << 17;  // about a millisecond

    std::function<void()> beat_;
    size_t steps_ = 0;
};

using Check = std::function<void(Pulse&)>;
using Sequel = std::function<void()>;

// A rejection whose reason starts with the number of its record.
struct Located : std::runtime_error {
    Located(uint64_t record, const Rejected& fault)
        : std::runtime_error("record " + std::to_string(record) + ": " + fault.what()) {}
};

class Pipeline {
public:
    Pipeline(Host& host, const Reader& reader, size_t threads) : host_(host), reader_(reader), threads_(threads) {}

    ~Pipeline() {
        {
            const std::lock_guard lock(mutex_);
            closing_ = true;
            first_failure_ = 0;
        }
        job_added_.notify_all();
        for (std::thread& worker : workers_)
            worker.join();
    }

    // Either function may be empty. `bytes` is about the memory that they keep alive.
    void submit(size_t bytes, Check check, Sequel sequel) {
        const bool checked = !check;
        Job& job = jobs_.emplace_back(
            Job{std::move(check), std::move(sequel), ++submitted_, reader_.number(), bytes, checked, nullptr});
        held_bytes_ += bytes;
        if (!checked) {
            const std::lock_guard lock(mutex_);
            unclaimed_.push_back(&job);
            if (unclaimed_.size() > idle_workers_ && workers_.size() + 1 < threads_)
                add_worker();
            job_added_.notify_one();
        }
        catch_up();
    }

    // Completes every job. Throws Located at the first one that fails.
    void drain() { advance(0); }

    // For long work that the walker does itself.
    Pulse& walker_pulse() { return walker_pulse_; }

    void report_if_due() {
        const auto now = std::chrono::steady_clock::now();
        if (now < next_report_)
            return;
        next_report_ = now + report_interval;
        host_.report(jobs_.empty() ? reader_.number() : jobs_.front().record - 1);
    }

private:
    static constexpr size_t jobs_per_thread = 256;  // enough that one long job does not leave the other threads idle
    static constexpr size_t max_held_bytes = size_t{128} << 20;
    static constexpr std::chrono::milliseconds report_interval{100};
    static constexpr uint64_t none = UINT64_MAX;

    struct Job {
        Check check;
        Sequel sequel;
        uint64_t serial;
        uint64_t record;
        size_t bytes;
        bool checked;                // guarded by the mutex
        std::exception_ptr failure;  // set before `checked`
    };

    struct Abandoned {};  // ends a check that comes after a failed one

    void catch_up() { advance(threads_ == 1 || first_failure_ != none ? 0 : jobs_per_thread * threads_); }

    // Retires the jobs that are ready, and helps or waits until at most `allowed` are left.
    void advance(size_t allowed) {
        while (!jobs_.empty()) {
            std::unique_lock lock(mutex_);
            if (jobs_.front().checked) {
                lock.unlock();
                retire_first();
            } else if (jobs_.size() <= allowed && held_bytes_ <= max_held_bytes) {
                return;
            } else if (!unclaimed_.empty()) {
                run_next(lock, true);
            } else {
                job_checked_.wait_for(lock, report_interval);
                lock.unlock();
                report_if_due();
            }
        }
    }

    void retire_first() {
        const Job job = std::move(jobs_.front());
        jobs_.pop_front();
        held_bytes_ -= job.bytes;
        try {
            if (job.failure)
                std::rethrow_exception(job.failure);
            if (job.sequel)
                job.sequel();
        } catch (const Rejected& fault) {
            throw Located(job.record, fault);
        }
    }

    void run_next(std::unique_lock<std::mutex>& lock, bool is_walker) {
        Job& job = *unclaimed_.front();
        unclaimed_.pop_front();
        lock.unlock();
        bool reporting = false;
        const auto beat = [&] {
            if (job.serial > first_failure_)
                throw Abandoned();
            reporting = is_walker;
            if (is_walker)
                report_if_due();
            reporting = false;
        };
        try {
            beat();
            Pulse pulse(beat);
            job.check(pulse);
        } catch (...) {
            if (reporting)  // the host wants to stop now, whatever earlier jobs find
                throw;
            job.failure = std::current_exception();
        }
        job.check = nullptr;
        lock.lock();
        job.checked = true;
        if (job.failure && job.serial < first_failure_)
            first_failure_ = job.serial;
        job_checked_.notify_one();
    }

    void add_worker() {
        try {
            workers_.emplace_back([this] { serve(); });
        } catch (const std::system_error&) {  // the system allows no more, so those that run will do
            threads_ = workers_.size() + 1;
        }
    }

    void serve() {
        std::unique_lock lock(mutex_);
        while (true) {
            ++idle_workers_;
            job_added_.wait(lock, [this] { return closing_ || !unclaimed_.empty(); });
            --idle_workers_;
            if (closing_)
                return;
            run_next(lock, false);
        }
    }

    // The walker's own.
    Host& host_;
    const Reader& reader_;
    size_t threads_;
    std::deque<Job> jobs_;
    uint64_t submitted_ = 0;
    size_t held_bytes_ = 0;
    std::vector<std::thread> workers_;
    std::chrono::steady_clock::time_point next_report_;
    Pulse walker_pulse_{[this] {
        catch_up();
        report_if_due();
    }};

    // Changed only under the mutex.
    std::mutex mutex_;
    std::condition_variable job_added_;
    std::condition_variable job_checked_;
    std::deque<Job*> unclaimed_;
    size_t idle_workers_ = 0;
    bool closing_ = false;
    std::atomic<uint64_t> first_failure_ = none;
};

}  // namespace checker
