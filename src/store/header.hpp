#pragma once

#include "bracon/experiment/experiment.hpp"
#include "store/output.hpp"
#include "store/tiling.hpp"

namespace bracon::store {

/// What is known before any record: the root's attributes, its three axes and the swept keys.
void write_header(Output& output, const Experiment& experiment, const Extent& extent);

}  // namespace bracon::store
