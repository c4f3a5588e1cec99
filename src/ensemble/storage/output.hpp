// What a command does at the output before a run starts there.
#pragma once

#include <filesystem>
#include <string_view>

#include "bracon/experiment/experiment.hpp"
#include "ensemble/storage/parts_folder.hpp"

namespace bracon::ensemble {

/// Throws InputError if no result can ever be written there.
void check_output(const PartsFolder& folder);

/// Throws InputError if a result or saved work of another experiment is there.
/// Returns whether the result is complete, so that a run would compute nothing.
bool check_earlier_work(const PartsFolder& folder, const Experiment& experiment,
                        const Catalogue& catalogue);

/// The file appears whole or not at all. Throws Failure.
void write_whole_file(const std::filesystem::path& path, std::string_view text);

}  // namespace bracon::ensemble
