#pragma once

#include <atomic>

#include "common/platform.hpp"
#include "common/stop.hpp"

namespace bnbstab {

// While one is open, SIGINT or SIGTERM requests its stop, even if the main thread is inside a kernel, where a handler
// written in Python would not run. Open and close watches on the main thread only; they may nest.
class SignalWatch {
public:
    SignalWatch(Stop& stop, bool interrupt, bool terminate);
    SignalWatch(const SignalWatch&) = delete;
    ~SignalWatch() { close(); }

    // Gives the signals back to their former handlers.
    void close();
    bool interrupted() const { return interrupted_; }
    bool terminated() const { return terminated_; }

private:
    struct Slot {
        int number;
        bool is_taken = false;
        platform::SignalHandler former{};
    };

    static void handle(int number);
    void take(Slot& slot);
    void give_back(Slot& slot);

    static inline std::atomic<SignalWatch*> innermost_{nullptr};
    Stop& stop_;
    SignalWatch* outer_;
    int process_;
    Slot slots_[2] = {{SIGINT}, {SIGTERM}};
    std::atomic<bool> interrupted_{false};
    std::atomic<bool> terminated_{false};
};

}  // namespace bnbstab
