#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <exception>

namespace bnbstab {

// A look at the clock costs as much as a few dozen steps, so loops poll only so often.
constexpr int vertices_between_polls = 256;
constexpr int64_t work_between_polls = 1'000'000;

// Thrown by kernels that have no partial result to give.
struct Stopped : std::exception {
    const char* what() const noexcept override { return "stopped"; }
};

// A deadline that any thread may bring forward. Every long loop polls it.
class Stop {
public:
    // An `outer` stop, which must outlive this one, stops it too.
    explicit Stop(double seconds, const Stop* outer = nullptr) : deadline_(now() + seconds), outer_(outer) {}

    void request() { requested_ = true; }
    bool reached() const { return seconds_left() <= 0; }
    double seconds_left() const {
        const double own = requested_ ? 0 : deadline_ - now();
        return outer_ ? std::min(own, outer_->seconds_left()) : own;
    }
    void check() const {
        if (reached())
            throw Stopped();
    }

private:
    static double now() {
        return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
    }

    double deadline_;
    const Stop* outer_;
    std::atomic<bool> requested_{false};
};

}  // namespace bnbstab
