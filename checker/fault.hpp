// How a check fails.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>

namespace checker {

using std::int64_t;
using std::size_t;
using std::uint64_t;
using Int128 = __int128;
using Unsigned128 = unsigned __int128;

// The certificate proves nothing, for the reason given.
struct Rejected : std::runtime_error {
    using std::runtime_error::runtime_error;
};

template <class Part>
std::string text_of(const Part& part) {
    if constexpr (std::is_integral_v<Part>)
        return std::to_string(part);
    else if constexpr (std::is_convertible_v<Part, std::string_view>)
        return std::string(part);
    else
        return part.text();
}

template <class... Parts>
[[noreturn, gnu::cold, gnu::noinline]] void reject(Parts... parts) {
    std::string reason;
    ((reason += text_of(parts)), ...);
    throw Rejected(reason);
}

template <class... Parts>
[[gnu::always_inline]] inline void require(bool condition, const Parts&... parts) {
    if (!condition) [[unlikely]]
        reject(parts...);
}

// Text from a file, cut short and made harmless to a terminal.
inline std::string quoted(std::string_view text) {
    constexpr size_t longest = 40;
    std::string shown = "'";
    for (const char character : text.substr(0, longest))
        shown += character >= ' ' && character <= '~' ? character : '?';
    return shown + "'";
}

}  // namespace checker
