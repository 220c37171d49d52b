cmake_minimum_required(VERSION 3.22)
project(nearunity VERSION 0.3.0 LANGUAGES CXX)

# The kernels use GCC's vector extensions. MSVC lacks them, and MinGW's GCC misaligns AVX values.
if(NOT CMAKE_CXX_COMPILER_ID MATCHES "Clang|LLVM" AND (WIN32 OR NOT CMAKE_COMPILER_IS_GNUCXX))
  message(FATAL_ERROR "nearunity cannot be built with ${CMAKE_CXX_COMPILER_ID}. It needs Clang or, "
    "outside Windows, GCC. In the Visual Studio Installer add \"C++ Clang tools for Windows\", and "
    "give CMake -T ClangCL. pip finds a compiler itself if CXX and CMAKE_GENERATOR are not set.")
endif()

option(NEARUNITY_PYTHON "Build the Python extension modules" OFF)
option(NEARUNITY_TESTS "Build the C++ tests" OFF)
option(NEARUNITY_WERROR "Treat warnings as errors" OFF)
set(NEARUNITY_SIMD baseline CACHE STRING "Instruction set of nearunity::core")
option(CMAKE_UNITY_BUILD "Compile each target as one file, so that Eigen is parsed once" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)

include(GNUInstallDirs)
find_package(Eigen3 3.4 CONFIG REQUIRED PATH_SUFFIXES cmeel.prefix/share/eigen3/cmake)
find_package(Threads REQUIRED)

set(flags_baseline "")
set(flags_avx2 -mavx2 -mfma)
set(flags_avx512 -mavx512f -mavx512dq -mavx512vl -mfma -mprefer-vector-width=512)
set(instruction_sets baseline)
# The compiler is asked, since in a cross or universal build the host's processor is no guide.
include(CheckCXXSourceCompiles)
check_cxx_source_compiles("int main() { return __x86_64__ - 1; }" NEARUNITY_X86_64)
if(NEARUNITY_X86_64)
  list(APPEND instruction_sets avx2 avx512)
endif()
if(NOT NEARUNITY_SIMD IN_LIST instruction_sets)
  message(FATAL_ERROR "NEARUNITY_SIMD is '${NEARUNITY_SIMD}'; choose from: ${instruction_sets}")
endif()

# Options in GCC's spelling, which clang-cl takes after a prefix.
function(nearunity_options target)
  if(MSVC)
    list(TRANSFORM ARGN PREPEND /clang:)
  endif()
  target_compile_options(${target} PRIVATE ${ARGN})
endfunction()

function(nearunity_configure target)
  target_compile_features(${target} PUBLIC cxx_std_17)
  target_include_directories(${target}
    PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/cpp/include>
           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
    PRIVATE cpp/src)
  # Matrices cross between code built for different instruction sets, which must agree on how
  # Eigen allocates and frees them.
  target_compile_definitions(${target} PUBLIC EIGEN_MAX_ALIGN_BYTES=64)
  nearunity_options(${target} -Wall -Wextra -Wshadow -fno-math-errno -ffp-contract=fast)
  if(NEARUNITY_WERROR)
    nearunity_options(${target} -Werror)
  endif()
  if(CMAKE_COMPILER_IS_GNUCXX)
    # The kernels rely on their fixed-size triangular loops being unrolled. On ARM, GCC would note
    # each argument that versions before 10 passed differently.
    nearunity_options(${target} --param=max-completely-peeled-insns=1200 -Wno-psabi)
    # These copies of loops and functions lengthen the build, and make no benchmark faster.
    nearunity_options(${target} --param=vect-epilogues-nomask=0 -fno-ipa-cp-clone -fno-split-loops
      -fno-split-paths)
  endif()
  target_link_libraries(${target} PUBLIC Eigen3::Eigen Threads::Threads)
endfunction()

# src/scalar is built once; src/simd, which uses vector lanes, once per instruction set.
file(GLOB_RECURSE scalar_sources CONFIGURE_DEPENDS cpp/src/scalar/*.cpp)
file(GLOB_RECURSE kernel_sources CONFIGURE_DEPENDS cpp/src/simd/*.cpp)
foreach(simd IN LISTS instruction_sets)
  add_library(kernels_${simd} OBJECT EXCLUDE_FROM_ALL ${kernel_sources})
  nearunity_configure(kernels_${simd})
  nearunity_options(kernels_${simd} ${flags_${simd}})
  # GCC 12 warns, wrongly, about its own AVX-512 headers when Eigen uses them.
  target_compile_options(kernels_${simd} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
  if(MINGW)
    # Eigen takes Clang for a GCC of 2014 there, and wraps its vectors in a way that AVX-512 refuses.
    nearunity_options(kernels_${simd} -U__GXX_ABI_VERSION -D__GXX_ABI_VERSION=1004)
  endif()
  if(NOT CMAKE_UNITY_BUILD)
    target_precompile_headers(kernels_${simd} PRIVATE <Eigen/Core>)
  endif()
endforeach()
# After the kernels, so that the longest jobs start first and no core waits at the end.
add_library(scalar OBJECT ${scalar_sources})
nearunity_configure(scalar)

if(NEARUNITY_PYTHON)
  set(PYBIND11_FINDPYTHON ON)
  find_package(pybind11 CONFIG REQUIRED)
  if(APPLE AND NOT CMAKE_HOST_APPLE)
    set(CMAKE_SHARED_MODULE_CREATE_CXX_FLAGS -shared)  # Zig's linker makes no bundles
  endif()
  file(GLOB binding_sources CONFIGURE_DEPENDS cpp/bindings/bind_*.cpp)
  add_library(bindings OBJECT ${binding_sources})
  nearunity_configure(bindings)
  target_link_libraries(bindings PRIVATE pybind11::module)
  nearunity_options(bindings -O1)
  if(NOT CMAKE_UNITY_BUILD)
    target_precompile_headers(bindings PRIVATE <pybind11/eigen.h> <pybind11/stl.h>)
  endif()
  if(NEARUNITY_X86_64 AND CMAKE_COMPILER_IS_GNUCXX)
    # Only old CPUs take this module. It is built a quarter sooner so, and runs as fast.
    target_compile_options(kernels_baseline PRIVATE "$<$<CONFIG:Release>:-O2;-fpeel-loops>")
  endif()
  # One module per instruction set: in a shared binary the linker would merge their inline
  # functions, and an older CPU would meet an instruction that it lacks.
  foreach(simd IN LISTS instruction_sets)
    pybind11_add_module(_${simd} NO_EXTRAS $<TARGET_OBJECTS:bindings>)
    target_link_libraries(_${simd} PRIVATE scalar kernels_${simd})
    install(TARGETS _${simd} DESTINATION nearunity/_core)
  endforeach()
else()
  add_library(core STATIC $<TARGET_OBJECTS:scalar> $<TARGET_OBJECTS:kernels_${NEARUNITY_SIMD}>)
  add_library(nearunity::core ALIAS core)
  nearunity_configure(core)
  set_target_properties(core PROPERTIES OUTPUT_NAME nearunity)

  include(CMakePackageConfigHelpers)
  set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/nearunity)
  write_basic_package_version_file(nearunityConfigVersion.cmake COMPATIBILITY SameMajorVersion)
  install(TARGETS core EXPORT nearunityTargets)
  install(DIRECTORY cpp/include/ TYPE INCLUDE)
  install(EXPORT nearunityTargets NAMESPACE nearunity:: DESTINATION ${config_dir})
  install(FILES cpp/nearunityConfig.cmake ${PROJECT_BINARY_DIR}/nearunityConfigVersion.cmake
    DESTINATION ${config_dir})

  if(NEARUNITY_TESTS)
    enable_testing()
    add_subdirectory(tests/cpp)
  endif()
endif()
