#include "common/signals.hpp"

#include <thread>

namespace bnbstab {
namespace {

// Handlers may run on any thread, and a watch must outlive those that have seen it.
std::atomic<int> running_handlers{0};

}  // namespace

SignalWatch::SignalWatch(Stop& stop, bool interrupt, bool terminate)
    : stop_(stop), outer_(innermost_), process_(platform::process_id()) {
    innermost_ = this;
    if (interrupt)
        take(slots_[0]);
    if (terminate)
        take(slots_[1]);
}

void SignalWatch::close() {
    if (innermost_ != this)
        return;
    for (Slot& slot : slots_)
        give_back(slot);
    innermost_ = outer_;
    while (running_handlers > 0)
        std::this_thread::yield();
}

void SignalWatch::take(Slot& slot) {
    slot.is_taken = true;
    slot.former = platform::SignalHandler::calling(&handle).install(slot.number);
    // Python does not know of a handler that a program which embeds it installs later.
    if (slot.number == SIGTERM && !slot.former.calls(SIG_DFL) && !slot.former.calls(&handle))
        give_back(slot);
}

void SignalWatch::give_back(Slot& slot) {
    if (!slot.is_taken)
        return;
    slot.is_taken = false;
    const platform::SignalHandler current = slot.former.install(slot.number);
    if (!current.calls(&handle))  // a callback has installed its own meanwhile
        current.install(slot.number);
}

void SignalWatch::handle(int number) {
    ++running_handlers;
    if (!platform::SignalHandler::lasts && innermost_)
        platform::SignalHandler::calling(&handle).install(number);
    bool is_inherited = false;
    for (SignalWatch* watch = innermost_; watch; watch = watch->outer_) {
        if (watch->process_ == platform::process_id()) {
            (number == SIGINT ? watch->interrupted_ : watch->terminated_) = true;
            watch->stop_.request();
        } else {  // this is a forked child, in which nobody would ever close the watch
            is_inherited = true;
            watch->give_back(watch->slots_[number == SIGTERM]);
        }
    }
    --running_handlers;
    if (is_inherited)
        raise(number);
}

}  // namespace bnbstab
