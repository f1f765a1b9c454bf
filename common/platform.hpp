#pragma once

// All that the compiled code needs of the system beyond standard C++, for POSIX and for Windows.

#include <signal.h>

#ifdef _WIN32
#include <process.h>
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
