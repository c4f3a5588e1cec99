# Everything is found relative to the prefix, so an installed prefix can be moved.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

file(RELATIVE_PATH program_to_library ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_property(TARGET bracon_program APPEND PROPERTY INSTALL_RPATH "$ORIGIN/${program_to_library}")
# Libraries from a cluster's modules are then found whether or not the modules are loaded.
set_target_properties(bracon PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

install(TARGETS bracon_program)
install(TARGETS bracon EXPORT bracon INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/bracon TYPE INCLUDE)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/bracon)
install(EXPORT bracon FILE bracon-targets.cmake NAMESPACE bracon:: DESTINATION ${package_folder})
write_basic_package_version_file(bracon-config-version.cmake COMPATIBILITY SameMinorVersion)
install(FILES cmake/bracon-config.cmake ${bracon_BINARY_DIR}/bracon-config-version.cmake
  DESTINATION ${package_folder})

install(DIRECTORY docs examples jobs analysis DESTINATION ${CMAKE_INSTALL_DATADIR}/bracon
  USE_SOURCE_PERMISSIONS
  REGEX "/(build|dist|tests|__pycache__|[^/]*\\.egg-info|\\.[a-z_]*cache|[^/]*\\.h5[^/]*)$" EXCLUDE)
install(FILES README.md CITATION.cff DESTINATION ${CMAKE_INSTALL_DATADIR}/bracon OPTIONAL)
