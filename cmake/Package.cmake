# `cpack` in the build folder makes a Debian package; it needs dpkg-dev and file.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The bracon maintainers" CACHE STRING "The package's Maintainer field")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "Runs ensembles of individual-based simulations on a laptop or under Slurm.
It holds the program, the library and headers for models of one's own,
examples and job scripts.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "openmpi-bin, python3-venv")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, g++, make, slurm-client")
include(CPack)
