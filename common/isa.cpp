#include "common/isa.hpp"

#include <algorithm>
#include <cstdlib>
#include <string_view>

namespace bnbstab {
namespace {

Isa supported() {
#ifdef BNBSTAB_X86
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi2")) {
        const bool wide = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
                          __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq");
        return wide ? Isa::avx512 : Isa::avx2;
    }
#endif
    return Isa::plain;
}

Isa allowed() {
    const char* text = std::getenv("BNBSTAB_ISA");
    const std::string_view name = text ? text : "";
    return name == "plain" ? Isa::plain : name == "avx2" ? Isa::avx2 : Isa::avx512;
}

}  // namespace

Isa active_isa() {
    static const Isa isa = std::min(supported(), allowed());
    return isa;
}

}  // namespace bnbstab
