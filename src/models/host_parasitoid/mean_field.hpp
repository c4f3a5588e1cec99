#pragma once

#include <memory>

#include "bracon/model/mean_field.hpp"

namespace bracon {

/// The Nicholson-Bailey family of maps, in densities, with the scenario's law of host growth.
std::shared_ptr<const MeanField> host_parasitoid_mean_field();

}  // namespace bracon
