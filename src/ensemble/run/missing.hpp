// What an unfinished run still lacks.
#pragma once

#include <string>

#include "ensemble/storage.hpp"
#include "ensemble/tasks.hpp"

namespace bracon::ensemble {

/// The jobs of an array, counted from 1, to which any of `missing` belongs.
TaskSet unfinished_array_parts(const SavedWork& saved, const TaskSet& missing);

/// Indented lines that name the first missing replicates, and the jobs of an array that have them
/// to do.
std::string describe_missing(const SavedWork& saved, const TaskSet& missing);

}  // namespace bracon::ensemble
