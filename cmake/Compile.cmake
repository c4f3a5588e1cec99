# bracon_compile(TARGET): the project's warnings, floating-point rules and sanitizers.
function(bracon_compile target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES
    CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON VISIBILITY_INLINES_HIDDEN ON)
  # A fused multiply-add rounds differently, and a compiler would use it on some SIMD targets only.
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers
    -ffp-contract=off -fno-math-errno -fno-semantic-interposition
    $<$<BOOL:${BRACON_WERROR}>:-Werror>)
  # Above -O1, GCC 12 sees an overlapping copy in "text" + std::string (its bug 105329).
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    target_compile_options(${target} PRIVATE -Wno-restrict)
  endif()
  if(BRACON_SANITIZE)
    target_compile_options(${target} PRIVATE -fsanitize=address,undefined -fno-sanitize-recover=all)
    target_link_options(${target} PUBLIC -fsanitize=address,undefined)
  endif()
endfunction()

# bracon_folder(TARGET FOLDER): adds the sources directly in FOLDER to an object library, which is
# made if need be.
function(bracon_folder target folder)
  if(NOT TARGET ${target})
    add_library(${target} OBJECT)
    bracon_compile(${target})
    target_include_directories(${target} PRIVATE
      ${bracon_SOURCE_DIR}/include ${bracon_SOURCE_DIR}/src)
    target_link_libraries(${target} PRIVATE bracon_dependencies)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ${BRACON_UNITY} UNITY_BUILD_BATCH_SIZE 0)
  endif()
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  target_sources(${target} PRIVATE ${sources})
  # Highway includes a *_simd.cpp file once more for each instruction set.
  list(FILTER sources INCLUDE REGEX "_simd\\.cpp$")
  set_source_files_properties(${sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endfunction()

# bracon_source_folders(VARIABLE ROOT): the folders below ROOT that hold sources, relative to it.
function(bracon_source_folders variable root)
  file(GLOB_RECURSE folders CONFIGURE_DEPENDS RELATIVE ${root} ${root}/*.cpp)
  list(FILTER folders INCLUDE REGEX "/")
  list(TRANSFORM folders REPLACE "/[^/]*$" "")
  list(REMOVE_DUPLICATES folders)
  set(${variable} ${folders} PARENT_SCOPE)
endfunction()
