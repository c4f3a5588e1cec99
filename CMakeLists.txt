cmake_minimum_required(VERSION 3.22)
project(bracon VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Stochastic experiments in population biology")

option(BRACON_BUILD_TESTS "Build the tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(BRACON_UNITY "Compile each source folder as one unit: a faster first build" ON)
option(BRACON_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(BRACON_WERROR "Treat warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(cmake/Dependencies.cmake)
include(cmake/Compile.cmake)
add_subdirectory(src)
include(cmake/Install.cmake)
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/Package.cmake)
endif()

if(BRACON_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(benchmarks)
endif()
