# One program for each source, built on request: cmake --build build --target benchmarks
add_custom_target(benchmarks)
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS sources)
  get_filename_component(name ${source} NAME_WE)
  add_executable(benchmark_${name} EXCLUDE_FROM_ALL ${source})
  bracon_compile(benchmark_${name})
  target_include_directories(benchmark_${name} PRIVATE ${bracon_SOURCE_DIR}/src)
  target_link_libraries(benchmark_${name} PRIVATE bracon bracon_dependencies)
  set_target_properties(benchmark_${name} PROPERTIES OUTPUT_NAME ${name})
  add_dependencies(benchmarks benchmark_${name})
endforeach()

# The yardstick gets every advantage that a compiler can give, and loads none of our libraries.
set_target_properties(benchmark_plain PROPERTIES
  LINK_LIBRARIES Boost::headers COMPILE_OPTIONS "-O3;-march=native")
