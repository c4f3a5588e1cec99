#include "models/classical/classical.hpp"

#include <fmt/core.h>
#include <algorithm>

#include "bracon/core/error.hpp"
#include "bracon/model/schedule.hpp"
#include "bracon/models/catalogue.hpp"

namespace bracon {

std::vector<Model> classical_models() {
  using namespace classical;
  std::vector<Model> models;
  for (const auto make : {geometric,
                          logistic_map,
                          ricker,
                          nicholson_bailey,
                          beddington,
                          may,
                          leslie,
                          exponential,
                          logistic,
                          von_bertalanffy,
                          budworm,
                          delayed_logistic,
                          mackey_glass,
                          lotka_volterra,
                          rosenzweig_macarthur,
                          sir,
                          sirs,
                          sir_vital,
                          two_sex_sis,
                          host_parasitoid_lattice,
                          fisher_kpp}) {
    models.push_back(make());
  }
  return models;
}

Property classical::doubling_or_halving(double rate) {
  const double time = std::numbers::ln2 / std::abs(rate);
  if (rate < 0) return {"half_life", time, "the time to halve"};
  return {"doubling_time", time, "the time to double"};
}

double classical::snapshot_bytes(const Clock& clock, const Parameters& parameters, double values) {
  if (parameters.list("record.snapshot_replicates").empty()) return 0;
  const Schedule schedule(clock, parameters);
  const double every = parameters.real("record.snapshot_every");
  const double regular =
      every > 0 ? 1 + schedule.time(schedule.size() - 1) / std::max(every, schedule.time(1)) : 0;
  const double maps = std::floor(regular) + parameters.list("record.snapshot_times").size();
  const double bytes = maps * values * sizeof(double);
  if (bytes > 1e9) {
    throw ParameterError("record.snapshot_every",
                         fmt::format("{} maps of this grid take {:.3g} GB, and the limit is 1 GB a "
                                     "replicate; raise record.snapshot_every, or set it to 0",
                                     maps, bytes / 1e9));
  }
  return bytes;
}

}  // namespace bracon
