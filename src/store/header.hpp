#pragma once

#include "bracon/experiment/experiment.hpp"
#include "store/output.hpp"
#include "store/tiling.hpp"

namespace bracon::store {

/// What is known before any record: the root's attributes, its three axes, the swept keys and
/// the values of the scenarios.
void write_header(Output& output, const Experiment& experiment, const Extent& extent);

}  // namespace bracon::store
