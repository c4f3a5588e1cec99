// Computing a set of tasks: on the threads of one process, or in a round over all MPI ranks.
#pragma once

#include "ensemble/scheduler/communicator.hpp"
#include "ensemble/scheduler/mpi_library.hpp"
#include "ensemble/scheduler/round.hpp"
#include "ensemble/scheduler/thread_pool.hpp"
