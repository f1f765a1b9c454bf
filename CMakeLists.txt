cmake_minimum_required(VERSION 3.18...3.31)
set(CMAKE_OSX_DEPLOYMENT_TARGET 13.3 CACHE STRING "The first macOS whose std::to_chars takes a double")
project(bnbstab LANGUAGES CXX)

option(BNBSTAB_WERROR "Treat compiler warnings as errors" OFF)
# The files then share their templates, which shortens a fresh build and lengthens a rebuild.
string(COMPARE NOTEQUAL "${SKBUILD}" "" built_by_pip)
option(BNBSTAB_UNITY "Compile many files as one unit" ${built_by_pip})

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)  # there are none, and not every Clang comes with the scanner
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)

if(MSVC)
  message(FATAL_ERROR "bnbstab needs GCC or Clang. Install MinGW-w64, and set CXX=g++ and CMAKE_GENERATOR=Ninja.")
endif()

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

add_library(settings INTERFACE)
target_include_directories(settings INTERFACE ${PROJECT_SOURCE_DIR})
# No -march and no -ffast-math: wheels must run on any processor, and safe bounds rely on IEEE arithmetic.
target_compile_options(settings INTERFACE -Wall -Wextra -Wno-psabi -fopenmp-simd -fno-math-errno -ffp-contract=fast
                       $<$<BOOL:${BNBSTAB_WERROR}>:-Werror>)

# A loop that is marked for vectors and gets none is still right.
target_compile_options(settings INTERFACE $<$<CXX_COMPILER_ID:Clang,AppleClang>:-Wno-pass-failed>)

# GCC spends a tenth of a build on collecting its garbage, unless it may first grow to this many kilobytes.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-heapsize=600000>)

if(MINGW)  # GCC cannot align the stack for AVX there, and Python brings none of its libraries
  target_compile_options(settings INTERFACE $<$<CXX_COMPILER_ID:GNU>:-Wa,-muse-unaligned-vector-move>)
  add_link_options(-static)
endif()

# The compiler is asked, since on a Mac CMake names the processor that builds, and not the one that is built for.
include(CheckCXXSymbolExists)
check_cxx_symbol_exists(__x86_64__ "" is_for_x86)
set(vector_widths 16)
if(is_for_x86)
  target_compile_definitions(settings INTERFACE BNBSTAB_X86)
  list(APPEND vector_widths 32 64)
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS bnbstab/_native/*.cpp bounds/*.cpp colouring/*.cpp common/*.cpp
     exact/*.cpp heuristics/*.cpp)
set(kernels ${sources})
list(FILTER kernels INCLUDE REGEX "_kernel\\.cpp$")
list(REMOVE_ITEM sources ${kernels})

nanobind_add_module(_core NOMINSIZE NB_SUPPRESS_WARNINGS ${sources})
target_link_libraries(_core PRIVATE settings)
if(TARGET nanobind-static)
  target_compile_options(nanobind-static PRIVATE -O2)
endif()
# GCC takes each included file for a header, in which a member of a private type would be a mistake.
target_compile_options(_core PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
if(BNBSTAB_UNITY)  # in four units, within each of which no two files may use the same private name
  foreach(source IN LISTS sources)
    file(RELATIVE_PATH name ${PROJECT_SOURCE_DIR} ${source})
    string(REGEX MATCH "^(bnbstab|bounds|exact)" group ${name})
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP unit_${group})
  endforeach()
  set_target_properties(_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  if(TARGET nanobind-static AND EXISTS ${NB_DIR}/src/nb_combined.cpp)
    set_target_properties(nanobind-static PROPERTIES SOURCES ${NB_DIR}/src/nb_combined.cpp)
  endif()
endif()

# A kernel is compiled once for each width, through a file that sets the width and includes it.
foreach(kernel IN LISTS kernels)
  file(RELATIVE_PATH name ${PROJECT_SOURCE_DIR} ${kernel})
  string(REGEX MATCH "search_kernel" is_search ${name})
  foreach(width IN LISTS vector_widths)
    if(width EQUAL 64 AND is_search)  # it measured a tenth slower with AVX-512 than with AVX2
      continue()
    endif()
    set(unit ${PROJECT_BINARY_DIR}/kernels${width}/${name})
    file(CONFIGURE OUTPUT ${unit} CONTENT "#define BNBSTAB_VECTOR_BYTES ${width}\n#include \"${name}\"\n")
    target_sources(_core PRIVATE ${unit})
    if(is_for_x86 AND width EQUAL 16)  # only processors from before 2013 run it
      set_property(SOURCE ${unit} PROPERTY COMPILE_OPTIONS $<IF:$<BOOL:${is_search}>,-O1,-O2>)
    elseif(name MATCHES "bitset")  # unrolling the longest bitsets whole would triple the time and gain nothing
      set_property(SOURCE ${unit} PROPERTY COMPILE_OPTIONS $<$<CXX_COMPILER_ID:GNU>:--param=max-completely-peel-times=8>)
    endif()
  endforeach()
endforeach()

# Parsing these again for every file would take a third of the build. A compiler cache does better without.
if(NOT CMAKE_CXX_COMPILER_LAUNCHER)
  target_precompile_headers(_core PRIVATE <algorithm> <array> <atomic> <bit> <chrono> <cmath> <condition_variable>
                            <cstring> <functional> <memory> <mutex> <numeric> <optional> <queue> <span> <stdexcept>
                            <string> <thread> <unordered_map> <vector> "$<$<BOOL:${is_for_x86}>:<immintrin.h$<ANGLE-R>>")
endif()

install(TARGETS _core LIBRARY DESTINATION bnbstab/_native)

# The checker shares nothing with the solver, not even a path for headers. It is one translation unit.
find_package(Threads REQUIRED)
nanobind_add_module(_compiled NOMINSIZE NB_SUPPRESS_WARNINGS checker/python.cpp)
target_compile_options(_compiled PRIVATE -O2 -Wall -Wextra $<$<BOOL:${BNBSTAB_WERROR}>:-Werror>)
target_link_libraries(_compiled PRIVATE Threads::Threads)
install(TARGETS _compiled LIBRARY DESTINATION bnbstab/proof)
