# Settings of every target that compiles our own code. None of them reaches a host program.
function(quadhedge_configure target)
  target_compile_features(${target} PRIVATE cxx_std_17)
  set_target_properties(${target} PROPERTIES
    POSITION_INDEPENDENT_CODE ON
    CXX_VISIBILITY_PRESET hidden
    VISIBILITY_INLINES_HIDDEN ON
    # Link-time optimisation could move vector instructions into code that any processor runs.
    INTERPROCEDURAL_OPTIMIZATION OFF)
  target_include_directories(${target} PRIVATE
    ${PROJECT_SOURCE_DIR}/cpp/include ${PROJECT_SOURCE_DIR}/cpp/src)
  target_include_directories(${target} SYSTEM BEFORE PRIVATE
    ${PROJECT_SOURCE_DIR}/third_party/eigen
    ${PROJECT_SOURCE_DIR}/third_party/pocketfft
    ${PROJECT_SOURCE_DIR}/third_party/xsimd)
  # Private namespaces let a host link its own versions of the same libraries.
  target_compile_definitions(${target} PRIVATE
    Eigen=quadhedge_eigen EIGEN_DONT_PARALLELIZE
    pocketfft=quadhedge_pocketfft POCKETFFT_NO_MULTITHREADING)
  if(MSVC)
    # Lambdas read constexpr locals without capturing them, and splines are tabulated by constexpr.
    target_compile_options(${target} PRIVATE /utf-8 /bigobj /Zc:lambda /constexpr:steps2000000)
  else()
    target_compile_options(${target} PRIVATE -fno-math-errno)
    if(QUADHEDGE_STRICT)
      target_compile_options(${target} PRIVATE
        -Wall -Wextra -Wpedantic -Wshadow -Wnon-virtual-dtor -Woverloaded-virtual
        -Wold-style-cast -Wfloat-conversion -Werror
        # GCC 12 reports this falsely, in Eigen's dot product at -O1 and in its AVX-512 headers.
        $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
    endif()
  endif()
endfunction()

# Parsing headers is half the work of compiling a small file. A compiler cache does better without.
function(quadhedge_precompile target)
  if(NOT CMAKE_CXX_COMPILER_LAUNCHER)
    target_precompile_headers(${target} PRIVATE ${ARGN})
  endif()
endfunction()

# The files of a folder use much the same templates, which are then compiled once. So their private
# names must differ. A compiler cache does better with small files.
function(quadhedge_unite_folders target)
  if(CMAKE_CXX_COMPILER_LAUNCHER)
    return()
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  foreach(source ${ARGN})
    get_filename_component(folder ${source} DIRECTORY)
    get_filename_component(folder ${folder} NAME)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
  endforeach()
endfunction()
