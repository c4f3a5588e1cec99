#include "study/section.hpp"

namespace bracon::study {

std::unique_ptr<Section> outbreak_section(const Scenario& /*scenario*/) { return nullptr; }

}  // namespace bracon::study
