cmake_minimum_required(VERSION 3.22)
project(meadow LANGUAGES CXX)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

# An installed bracon, or with -DBRACON_GIT=URL one that is fetched and built here.
if(BRACON_GIT)
  set(BRACON_GIT_TAG main CACHE STRING "The branch, tag or commit to fetch")
  include(FetchContent)
  FetchContent_Declare(bracon GIT_REPOSITORY ${BRACON_GIT} GIT_TAG ${BRACON_GIT_TAG})
  FetchContent_MakeAvailable(bracon)
else()
  find_package(bracon 0.1 REQUIRED)
endif()

add_executable(meadow meadow.cpp)
target_link_libraries(meadow PRIVATE bracon::bracon)
