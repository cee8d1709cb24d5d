cmake_minimum_required(VERSION 3.20)
project(quadhedge VERSION 0.2.0 LANGUAGES CXX)

option(QUADHEDGE_OPENMP "Use OpenMP where the compiler has it" ON)
option(QUADHEDGE_DISPATCH "On x86-64, add AVX2 and AVX-512 kernels, chosen at run time" ON)
option(QUADHEDGE_PYTHON "Build the Python extension" OFF)
option(QUADHEDGE_TESTS "Build the C++ tests" OFF)
option(QUADHEDGE_STRICT "Treat compiler warnings as errors" OFF)

get_property(multi_config GLOBAL PROPERTY GENERATOR_IS_MULTI_CONFIG)
if(NOT multi_config AND NOT CMAKE_BUILD_TYPE AND CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

include(GNUInstallDirs)
include(cmake/Settings.cmake)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS cpp/src/*.cpp)
list(FILTER sources EXCLUDE REGEX "/cpp/src/kernels/")
add_library(quadhedge STATIC ${sources})
add_library(quadhedge::quadhedge ALIAS quadhedge)
quadhedge_configure(quadhedge)
quadhedge_precompile(quadhedge
  <algorithm> <array> <cmath> <complex> <functional> <memory> <mutex> <numeric> <optional>
  <sstream> <stdexcept> <string> <variant> <vector> <Eigen/Core>)
quadhedge_unite_folders(quadhedge ${sources})
target_compile_features(quadhedge PUBLIC cxx_std_17)
target_include_directories(quadhedge INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/cpp/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)

set_source_files_properties(cpp/src/market/quadratic_programme.cpp PROPERTIES
  INCLUDE_DIRECTORIES ${PROJECT_SOURCE_DIR}/third_party/daqp)

find_package(Threads REQUIRED)
target_link_libraries(quadhedge PRIVATE Threads::Threads)
if(QUADHEDGE_OPENMP)
  find_package(OpenMP COMPONENTS CXX)
endif()
if(QUADHEDGE_OPENMP AND OpenMP_CXX_FOUND)
  set(QUADHEDGE_USES_OPENMP ON)
  target_link_libraries(quadhedge PRIVATE OpenMP::OpenMP_CXX)
endif()

include(cmake/Kernels.cmake)

if(QUADHEDGE_PYTHON)
  find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
  find_package(pybind11 CONFIG REQUIRED)
  file(GLOB bindings CONFIGURE_DEPENDS cpp/bindings/*.cpp)
  pybind11_add_module(_core NO_EXTRAS ${bindings})
  quadhedge_configure(_core)
  if(CMAKE_CXX_COMPILER_LAUNCHER)
    target_precompile_headers(_core PRIVATE
      <pybind11/pybind11.h> <pybind11/numpy.h> <pybind11/stl.h>)
  else()
    # As one file, so that pybind11's own code is compiled once. Names must differ across files.
    set_target_properties(_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  endif()
  if(NOT MSVC)
    # Conversions only: they compile much faster so, and run no slower.
    target_compile_options(_core PRIVATE -O1)
  endif()
  target_link_libraries(_core PRIVATE quadhedge)
  install(TARGETS _core LIBRARY DESTINATION quadhedge COMPONENT python)
endif()

include(cmake/Install.cmake)

if(QUADHEDGE_TESTS)
  enable_testing()
  file(GLOB tests CONFIGURE_DEPENDS tests/cpp/*.cpp)
  add_executable(quadhedge_tests ${tests})
  quadhedge_configure(quadhedge_tests)
  target_include_directories(quadhedge_tests SYSTEM PRIVATE third_party/doctest)
  if(NOT MSVC)
    target_compile_options(quadhedge_tests PRIVATE -O0)
  endif()
  if(CMAKE_CXX_COMPILER_ID MATCHES "Clang")
    # From version 22 on, Clang warns of the __COUNTER__ in doctest's macros.
    target_compile_options(quadhedge_tests PRIVATE -Wno-unknown-warning-option -Wno-c2y-extensions)
  endif()
  target_link_libraries(quadhedge_tests PRIVATE quadhedge Threads::Threads)
  add_test(NAME core COMMAND quadhedge_tests)
endif()
