#include "bracon/models/catalogue.hpp"

namespace bracon {

Model host_parasitoid_model() { return {}; }

}  // namespace bracon
