cmake_minimum_required(VERSION 3.20)
project(embed LANGUAGES CXX)

set(QUADHEDGE_SOURCE "" CACHE PATH "A checkout to build, in place of the installed package")
if(QUADHEDGE_SOURCE)
  add_subdirectory(${QUADHEDGE_SOURCE} quadhedge)
else()
  find_package(quadhedge 0.1 REQUIRED)
endif()

add_executable(embed main.cpp)
target_link_libraries(embed PRIVATE quadhedge::quadhedge)
