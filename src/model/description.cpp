#include "bracon/model/description.hpp"

#include "bracon/model/schedule.hpp"

namespace bracon {

std::vector<Parameter> all_parameters(const Description& description) {
  const Clock& clock = description.clock;
  std::vector<Parameter> all{Parameter::integer("seed", 1, any_number, "fixes every random number"),
                             Parameter::integer("replicates", description.replicates, {1, 1e9},
                                                "independent runs of each scenario")};
  if (clock.kind == Clock::Kind::generations) {
    all.push_back(Parameter::integer("generations", static_cast<std::int64_t>(clock.length),
                                     {0, Schedule::max_times - 1.0}, "how long a replicate runs"));
  } else {
    all.push_back(
        Parameter::real("duration", clock.length, non_negative, "how long a replicate runs"));
  }
  all.insert(all.end(), description.parameters.begin(), description.parameters.end());

  if (clock.kind == Clock::Kind::continuous) {
    all.push_back(
        Parameter::real("record.interval", clock.interval, positive, "time between records"));
  }
  all.insert(all.end(),
             {Parameter::real("record.burn_in", 0, non_negative,
                              "earlier times are stored but left out of summaries"),
              Parameter::list("record.snapshot_times", {}, non_negative,
                              "times at which snapshots are stored"),
              Parameter::real("record.snapshot_every", clock.snapshot_every, non_negative,
                              "snapshots are also stored at this spacing; 0 for never"),
              Parameter::list("record.snapshot_replicates", {0}, non_negative,
                              "the replicates that store snapshots, counted from 0")});
  return all;
}

Parameters default_parameters(const Description& description) {
  Parameters parameters;
  for (const Parameter& parameter : all_parameters(description)) {
    if (parameter.fallback) parameters.set(parameter.key, *parameter.fallback);
  }
  return parameters;
}

}  // namespace bracon
