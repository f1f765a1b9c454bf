#pragma once

// All that the compiled code needs of the system beyond standard C++, for POSIX and for Windows.

#include <signal.h>

#include <memory>

#ifdef _WIN32
#include <process.h>
#include <pthread.h>
#else
#include <unistd.h>
#endif

#ifndef __SIZEOF_INT128__
#error "bnbstab needs GCC or Clang for a 64-bit processor; on Windows, MinGW-w64 has both"
#endif

namespace bnbstab::platform {

using Int128 = __int128;
using Unsigned128 = unsigned __int128;
using SignalFunction = void (*)(int);

#ifdef _WIN32

inline int process_id() {
    return _getpid();
}

// Declared here, since the macros of windows.h would clash with our names.
extern "C" __declspec(dllimport) void* __stdcall OpenProcess(unsigned long, int, unsigned long);
extern "C" __declspec(dllimport) unsigned long __stdcall WaitForSingleObject(void*, unsigned long);

inline void wait_for_parent(int parent) {
    constexpr unsigned long synchronize = 0x100000, forever = 0xFFFFFFFF;
    WaitForSingleObject(OpenProcess(synchronize, 0, parent), forever);
}

// MinGW frees a thread's variables before it runs their destructors, so a key of its own deletes the object.
template <class T>
T& one_for_this_thread() {
    static const pthread_key_t key = [] {
        pthread_key_t created;
        pthread_key_create(&created, [](void* instance) { delete static_cast<T*>(instance); });
        return created;
    }();
    thread_local T* instance = nullptr;
    if (!instance)
        pthread_setspecific(key, instance = new T);
    return *instance;
}

struct SignalHandler {
    // Windows takes a handler away before it calls it.
    static constexpr bool lasts = false;

    static SignalHandler calling(SignalFunction function) { return {function}; }
    bool calls(SignalFunction other) const { return function == other; }
    // Returns the handler that it replaces.
    SignalHandler install(int number) const { return {signal(number, function)}; }

    SignalFunction function = SIG_DFL;
};

#else

inline int process_id() {
    return int(getpid());
}

// An orphan gets another parent.
inline void wait_for_parent(int parent) {
    constexpr int pause_microseconds = 100'000;
    while (getppid() == parent)
        usleep(pause_microseconds);
}

template <class T>
T& one_for_this_thread() {
    thread_local const std::unique_ptr<T> instance(new T);
    return *instance;
}

struct SignalHandler {
    static constexpr bool lasts = true;

    static SignalHandler calling(SignalFunction function) {
        SignalHandler handler;
        handler.action.sa_handler = function;
        handler.action.sa_flags = SA_RESTART | SA_ONSTACK;
        sigemptyset(&handler.action.sa_mask);
        return handler;
    }
    bool calls(SignalFunction other) const { return action.sa_handler == other; }
    SignalHandler install(int number) const {
        SignalHandler former;
        sigaction(number, &action, &former.action);
        return former;
    }

    struct sigaction action{};
};

#endif

}  // namespace bnbstab::platform
