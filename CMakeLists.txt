cmake_minimum_required(VERSION 3.18...3.31)
set(CMAKE_OSX_DEPLOYMENT_TARGET 13.3 CACHE STRING "The first macOS whose std::to_chars takes a double")
project(bnbstab LANGUAGES CXX)

option(BNBSTAB_WERROR "Treat compiler warnings as errors" OFF)
# The files of a folder then share their templates, which shortens a fresh build and lengthens a rebuild.
string(COMPARE NOTEQUAL "${SKBUILD}" "" built_by_pip)
option(BNBSTAB_UNITY "Compile each folder as one unit" ${built_by_pip})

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

# Unrolling the longest bitsets whole would triple the build time and gain nothing.
set_source_files_properties(exact/bitset/search_kernel.cpp PROPERTIES COMPILE_OPTIONS
                            $<$<CXX_COMPILER_ID:GNU>:--param=max-completely-peel-times=8>)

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
if(BNBSTAB_UNITY)  # so the files of one folder may not use the same private name
  foreach(source IN LISTS sources)
    get_filename_component(folder ${source} DIRECTORY)
    file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR} ${folder})
    string(MAKE_C_IDENTIFIER ${folder} group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  # GCC takes each included file for a header, in which a member of a private type would be a mistake.
  target_compile_options(_core PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  set_target_properties(_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  if(TARGET nanobind-static AND EXISTS ${NB_DIR}/src/nb_combined.cpp)
    set_target_properties(nanobind-static PROPERTIES SOURCES ${NB_DIR}/src/nb_combined.cpp)
  endif()
endif()
# Parsing these again for every file would take a third of the build. A compiler cache does better without.
if(NOT CMAKE_CXX_COMPILER_LAUNCHER)
  target_precompile_headers(_core PRIVATE <algorithm> <array> <atomic> <bit> <chrono> <cmath> <functional> <memory>
                            <numeric> <optional> <queue> <span> <stdexcept> <string> <unordered_map> <vector>)
endif()
foreach(width IN LISTS vector_widths)
  if(width EQUAL 64)  # the search measured a tenth slower with AVX-512 than with AVX2
    list(FILTER kernels EXCLUDE REGEX "search_kernel\\.cpp$")
  endif()
  add_library(kernels${width} OBJECT ${kernels})
  target_compile_definitions(kernels${width} PRIVATE BNBSTAB_VECTOR_BYTES=${width})
  target_link_libraries(kernels${width} PRIVATE settings)
  target_link_libraries(_core PRIVATE kernels${width})
endforeach()

install(TARGETS _core LIBRARY DESTINATION bnbstab/_native)

# The checker shares nothing with the solver, not even a path for headers. It is one translation unit.
find_package(Threads REQUIRED)
nanobind_add_module(_compiled NOMINSIZE NB_SUPPRESS_WARNINGS checker/python.cpp)
target_compile_options(_compiled PRIVATE -O2 -Wall -Wextra $<$<BOOL:${BNBSTAB_WERROR}>:-Werror>)
target_link_libraries(_compiled PRIVATE Threads::Threads)
install(TARGETS _compiled LIBRARY DESTINATION bnbstab/proof)
