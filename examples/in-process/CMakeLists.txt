cmake_minimum_required(VERSION 3.22)
project(in_process LANGUAGES CXX)

find_package(bracon 0.1 REQUIRED)
add_executable(in_process in_process.cpp)
target_link_libraries(in_process PRIVATE bracon::bracon)
