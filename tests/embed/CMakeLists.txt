# A host that has another Eigen on every include path. It takes quadhedge as examples/embed does:
# by add_subdirectory where QUADHEDGE_SOURCE is set, and otherwise by find_package.
cmake_minimum_required(VERSION 3.20)
project(host LANGUAGES CXX)
enable_testing()

set(HOST_EIGEN /usr/include/eigen3 CACHE PATH "The headers of Eigen 3")
include_directories(${HOST_EIGEN})
# Older than quadhedge's own: the package must raise it.
set(CMAKE_CXX_STANDARD 14)

add_subdirectory(../../examples/embed example)
add_test(NAME example COMMAND embed)
set_tests_properties(example PROPERTIES
  PASS_REGULAR_EXPRESSION "price  5\\.52207\nshares 0\\.81699\nrmse   0\\.23942\nAt date 11"
  FAIL_REGULAR_EXPRESSION "Sanitizer|runtime error")

if(NOT QUADHEDGE_SOURCE)
  find_package(quadhedge REQUIRED)
endif()
add_executable(own_eigen own_eigen.cpp)
target_link_libraries(own_eigen PRIVATE quadhedge::quadhedge)
add_test(NAME own_eigen COMMAND own_eigen)

set(manual ${PROJECT_SOURCE_DIR}/../../docs/cpp.md)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${manual})
file(READ ${manual} page)
string(REGEX MATCH "```cpp\n([^`]*)```" block "${page}")
file(CONFIGURE OUTPUT manual.cpp CONTENT "${CMAKE_MATCH_1}" @ONLY)
add_executable(manual ${PROJECT_BINARY_DIR}/manual.cpp)
target_link_libraries(manual PRIVATE quadhedge::quadhedge)
add_test(NAME manual COMMAND manual)
