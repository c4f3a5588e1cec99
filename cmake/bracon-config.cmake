# find_package(bracon) gives the target bracon::bracon. It needs no other package: MPI, OpenMP and
# HDF5 stay inside the shared library.
include(${CMAKE_CURRENT_LIST_DIR}/bracon-targets.cmake)
