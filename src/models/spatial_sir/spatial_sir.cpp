#include "bracon/models/catalogue.hpp"

namespace bracon {

Model spatial_sir_model() { return {}; }

}  // namespace bracon
