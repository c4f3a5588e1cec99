// Runs an experiment inside this process, and prints each replicate's last number of hosts.
#include <cstdio>
#include <exception>

#include <bracon/ensemble/in_process.hpp>
#include <bracon/models/catalogue.hpp>

constexpr const char* study = R"(
model = "host-parasitoid"
replicates = 4
generations = 10

[sweep]
"parasitoid.distance" = [0.1, 1.0]
)";

int main() try {
  const auto experiment = bracon::Experiment::parse(study, "study", bracon::built_in_models());
  std::printf("distance,replicate,%s\n", experiment.model().description.series[0].name.c_str());
  for (const bracon::Record& record : bracon::run_in_process(experiment)) {
    if (record.times < experiment.times().size()) continue;  // it ended early; see record.outcome
    const double distance = experiment.scenario(record.scenario).real("parasitoid.distance");
    std::printf("%g,%d,%g\n", distance, static_cast<int>(record.replicate),
                record.series[0].back());
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
