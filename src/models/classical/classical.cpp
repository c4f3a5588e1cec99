#include "bracon/models/catalogue.hpp"

namespace bracon {

std::vector<Model> classical_models() { return {}; }

}  // namespace bracon
