#include "bracon/model/record.hpp"

#include <algorithm>
#include <cmath>

namespace bracon {

bool Record::operator==(const Record& other) const {
  const auto same = [](double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); };
  return scenario == other.scenario && replicate == other.replicate && outcome == other.outcome &&
         times == other.times && series == other.series &&
         std::equal(totals.begin(), totals.end(), other.totals.begin(), other.totals.end(), same) &&
         distributions == other.distributions && snapshots == other.snapshots &&
         error == other.error;
}

}  // namespace bracon
