#pragma once

#include <string>

#include "bracon/experiment/experiment.hpp"
#include "store/hdf5.hpp"

namespace bracon::store {

/// The experiment of a result: with the catalogue's model if that wrote it, and otherwise with
/// the model that the file describes. Throws InputError and FileError.
Experiment read_experiment(hid_t file, const std::string& name, const Catalogue& catalogue);

}  // namespace bracon::store
