#pragma once

// A file named *_kernel.cpp is compiled once for each instruction set, into a namespace of that name, and
// BNBSTAB_DISPATCH picks one at run time. The target is set by a pragma after the includes, not by a compiler flag:
// a flag would also build shared standard-library code with instructions that the processor may lack.

namespace bnbstab {

enum class Isa { plain, avx2, avx512 };

// The best that this processor has. The environment variable BNBSTAB_ISA (plain or avx2) lowers it.
Isa active_isa();

}  // namespace bnbstab

#ifdef BNBSTAB_X86
#include <immintrin.h>
#define BNBSTAB_DECLARE_KERNEL(...) \
    namespace plain {               \
    __VA_ARGS__;                    \
    }                               \
    namespace avx2 {                \
    __VA_ARGS__;                    \
    }                               \
    namespace avx512 {              \
    __VA_ARGS__;                    \
    }
#define BNBSTAB_DISPATCH_UP_TO_AVX2(...) (active_isa() == Isa::plain ? plain::__VA_ARGS__ : avx2::__VA_ARGS__)
#define BNBSTAB_DISPATCH(...) \
    (active_isa() == Isa::avx512 ? avx512::__VA_ARGS__ : BNBSTAB_DISPATCH_UP_TO_AVX2(__VA_ARGS__))
#else  // on ARM the plain kernels use NEON, which every such processor has
#ifdef __aarch64__
#include <arm_neon.h>
#endif
#define BNBSTAB_DECLARE_KERNEL(...) \
    namespace plain {               \
    __VA_ARGS__;                    \
    }
#define BNBSTAB_DISPATCH_UP_TO_AVX2(...) plain::__VA_ARGS__
#define BNBSTAB_DISPATCH(...) plain::__VA_ARGS__
#endif

#define BNBSTAB_PRAGMA(...) _Pragma(#__VA_ARGS__)
#ifdef __clang__
#define BNBSTAB_PUSH_TARGET(features) \
    BNBSTAB_PRAGMA(clang attribute push(__attribute__((target(features))), apply_to = function))
#define BNBSTAB_POP_TARGET BNBSTAB_PRAGMA(clang attribute pop)
#else
#define BNBSTAB_PUSH_TARGET(features) BNBSTAB_PRAGMA(GCC target(features))
#define BNBSTAB_POP_TARGET
#endif

#if BNBSTAB_VECTOR_BYTES == 64
#define BNBSTAB_KERNEL_BEGIN \
    BNBSTAB_PUSH_TARGET("avx2,fma,bmi,bmi2,popcnt,avx512f,avx512vl,avx512bw,avx512dq") namespace bnbstab::avx512 {
#define BNBSTAB_KERNEL_END \
    }                      \
    BNBSTAB_POP_TARGET
#elif BNBSTAB_VECTOR_BYTES == 32
#define BNBSTAB_KERNEL_BEGIN BNBSTAB_PUSH_TARGET("avx2,fma,bmi,bmi2,popcnt") namespace bnbstab::avx2 {
#define BNBSTAB_KERNEL_END \
    }                      \
    BNBSTAB_POP_TARGET
#else
#define BNBSTAB_KERNEL_BEGIN namespace bnbstab::plain {
#define BNBSTAB_KERNEL_END }
#endif
