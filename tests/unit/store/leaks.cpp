// HDF5 leaks a little when it meets the damaged files and full disks of these tests.
extern "C" const char* __lsan_default_suppressions() { return "leak:libhdf5"; }
