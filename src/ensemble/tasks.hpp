// Which replicates a run is to compute, and which of them failed.
#pragma once

#include "ensemble/tasks/failures.hpp"
#include "ensemble/tasks/precision.hpp"
#include "ensemble/tasks/task_set.hpp"
