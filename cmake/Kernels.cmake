# Builds cpp/src/kernels once per instruction set, each build in namespaces of its own.
file(GLOB kernel_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/cpp/src/kernels/*.cpp)

function(quadhedge_add_kernels isa)
  set(target quadhedge_kernels_${isa})
  add_library(${target} OBJECT ${kernel_sources})
  quadhedge_configure(${target})
  quadhedge_precompile(${target} <xsimd/xsimd.hpp>)
  target_compile_definitions(${target} PRIVATE QUADHEDGE_ISA=${isa} xsimd=quadhedge_xsimd_${isa})
  target_compile_options(${target} PRIVATE ${ARGN})
  if(QUADHEDGE_DISPATCH AND NOT MSVC)
    # Even in a debug build: a standard function that is not inlined would be shared between
    # the instruction sets by the linker.
    target_compile_options(${target} PRIVATE -O3)
  elseif(NOT MSVC)
    # Unoptimised, xsimd is too slow even for tests.
    target_compile_options(${target} PRIVATE $<$<CONFIG:,Debug>:-O1>)
  endif()
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # GCC 12 reports the deliberately undefined vectors in its own AVX-512 headers.
    target_compile_options(${target} PRIVATE -Wno-maybe-uninitialized -Wno-uninitialized)
  endif()
  target_sources(quadhedge PRIVATE $<TARGET_OBJECTS:${target}>)
endfunction()

quadhedge_add_kernels(baseline)

include(CheckCXXSourceCompiles)
check_cxx_source_compiles("
  #if !defined(__x86_64__) || !defined(__GNUC__) || defined(_WIN32)
  #error
  #endif
  int main() { return __builtin_cpu_supports(\"avx2\"); }" QUADHEDGE_X86_DISPATCH)
if(QUADHEDGE_DISPATCH AND QUADHEDGE_X86_DISPATCH)
  quadhedge_add_kernels(avx2 -mavx2 -mfma)
  quadhedge_add_kernels(avx512 -mavx2 -mfma -mavx512f -mavx512cd -mavx512dq -mavx512bw -mavx512vl)
  target_compile_definitions(quadhedge PUBLIC $<BUILD_INTERFACE:QUADHEDGE_X86_DISPATCH>)
endif()
