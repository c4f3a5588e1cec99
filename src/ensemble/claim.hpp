// Whether a run may write to its output, and what it finds there.
#pragma once

#include <cstdint>

#include "ensemble/saved_work.hpp"

namespace bracon::ensemble {

/// Throws InputError if no result can ever be written there.
void check_output(const Folder& folder);

/// Makes the folder this experiment's, unless its result is complete. Throws InputError if the
/// result or the saved work is another experiment's or build's, unless `force` gives that up.
SavedWork claim(const Folder& folder, const Experiment& experiment, const Catalogue& catalogue,
                bool force, std::uint64_t array_parts);

/// Names each damaged part, and renames it so that it is not read again.
void set_aside_damaged(Shelf& shelf);

}  // namespace bracon::ensemble
