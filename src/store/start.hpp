#pragma once

namespace bracon::store {

/// Call it before MPI starts. A parallel HDF5 that finds MPI running calls it from whichever thread
/// comes first, and has MPI_Finalize close its files, which crashes on one that a full disk cut
/// off.
void start_hdf5();

}  // namespace bracon::store
