// What a run finds at its output, and whether it may go on from there.
#pragma once

#include <cstdint>

#include "ensemble/storage/saved_work.hpp"

namespace bracon::ensemble {

/// Makes the folder this experiment's, unless its result is complete. Throws InputError if the
/// result or the saved work is another experiment's or build's, unless `force` gives that up.
SavedWork open_for_run(const PartsFolder& folder, const Experiment& experiment,
                       const Catalogue& catalogue, bool force, std::uint64_t array_parts);

}  // namespace bracon::ensemble
