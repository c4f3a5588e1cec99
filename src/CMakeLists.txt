add_library(bracon SHARED)
add_library(bracon::bracon ALIAS bracon)
bracon_compile(bracon)
# Before 1.0, each minor version may change the binary interface.
set_target_properties(bracon PROPERTIES
  VERSION ${bracon_VERSION} SOVERSION ${bracon_VERSION_MAJOR}.${bracon_VERSION_MINOR})
target_include_directories(bracon PUBLIC $<BUILD_INTERFACE:${bracon_SOURCE_DIR}/include>)
target_link_libraries(bracon PRIVATE $<BUILD_INTERFACE:bracon_dependencies>)

bracon_source_folders(folders ${CMAKE_CURRENT_SOURCE_DIR})
foreach(folder IN LISTS folders)
  string(REPLACE "/" "_" part "bracon_${folder}")
  bracon_folder(${part} ${folder})
  target_sources(bracon PRIVATE $<TARGET_OBJECTS:${part}>)
  # The simulations' time is spent in these folders.
  if(folder MATCHES "^(random|space|reactions|models/host_parasitoid|models/spatial_sir)")
    target_compile_options(${part} PRIVATE
      $<IF:$<BOOL:${BRACON_SANITIZE}>,-O1,$<$<NOT:$<CONFIG:Debug>>:-O3>>)
  # Little time is spent in these, and optimising them further would only lengthen the build.
  elseif(folder MATCHES "^(cli|slurm|experiment|study|models/classical)")
    target_compile_options(${part} PRIVATE $<$<CONFIG:Release>:-O1>)
  else()
    target_compile_options(${part} PRIVATE $<$<CONFIG:Release>:-O2>)
  endif()
endforeach()
target_compile_options(bracon_cli_flags PRIVATE -O0)  # slow to optimise, and it runs only once

include(${bracon_SOURCE_DIR}/cmake/JobScript.cmake)

set(version_source ${CMAKE_CURRENT_BINARY_DIR}/version.cpp)
add_custom_target(bracon_version
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${bracon_SOURCE_DIR} -DOUTPUT=${version_source}
    -DVERSION=${bracon_VERSION} "-DCOMPILER=${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}"
    -P ${bracon_SOURCE_DIR}/cmake/Version.cmake
  BYPRODUCTS ${version_source} COMMENT "Reading the commit" VERBATIM)
add_dependencies(bracon bracon_version)
target_sources(bracon PRIVATE ${version_source})

add_executable(bracon_program main.cpp)
bracon_compile(bracon_program)
target_link_libraries(bracon_program PRIVATE bracon)
set_target_properties(bracon_program PROPERTIES
  OUTPUT_NAME bracon RUNTIME_OUTPUT_DIRECTORY ${bracon_BINARY_DIR})
