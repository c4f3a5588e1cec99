// What the result file costs: the time to write and read records, beside the time to simulate them.
//     cmake --build build --target benchmark_result_file && build/benchmarks/result_file [SCALE]
#include "bracon/store/result_file.hpp"

#include <fmt/core.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

#include "bracon/model/replicate.hpp"
#include "bracon/models/catalogue.hpp"
#include "ensemble/machine.hpp"

namespace {

using namespace bracon;

/// Stores a few simulated records over and over, so that only storing is timed.
void measure(const char* name, const Catalogue& catalogue, const std::string& keys) {
  const Experiment experiment =
      Experiment::parse("model = \"host-parasitoid\"\n" + keys, name, catalogue);
  const std::uint64_t count = experiment.scenario_count() * experiment.replicates();
  const Parameters parameters = experiment.scenario(0);
  std::vector<Record> samples(std::min<std::uint64_t>(count, 101));
  const ensemble::Stopwatch simulating;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    samples[i] = simulate(experiment.model(), parameters, i);
  }
  const double simulated = simulating.seconds() / samples.size() * count;

  const std::filesystem::path path = fmt::format("benchmark-{}.h5", getpid());
  const ensemble::Stopwatch writing;
  ResultWriter writer(path, experiment, experiment.replicates());
  for (std::uint64_t i = 0; i < count; ++i) {
    Record& record = samples[i % samples.size()];
    record.scenario = i / experiment.replicates();
    record.replicate = i % experiment.replicates();
    writer.add(record);
  }
  writer.finish({});
  const double written = writing.seconds();

  const ensemble::Stopwatch reading;
  const ResultReader reader(path, catalogue);
  std::uint64_t found = 0;
  for (std::uint64_t scenario = 0; scenario < experiment.scenario_count(); ++scenario) {
    reader.for_each_record(scenario, [&](const Record&) { ++found; });
  }
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  fmt::print("{:<16}{:>9}{:>10.4f}{:>10.4f}{:>16.3f}{:>10.2f}{:>9}\n", name, found, written,
             reading.seconds(), written / simulated, file_size(path) / 1e6, usage.ru_maxrss / 1024);
  std::filesystem::remove(path);
}

}  // namespace

int main(int argc, char** argv) try {
  const double scale = argc > 1 ? std::atof(argv[1]) : 1;
  const auto scaled = [&](double count) { return std::max(2L, static_cast<long>(count * scale)); };
  const Catalogue& catalogue = built_in_models();
  const std::string tiny =
      "generations = 1\narena.side = 1\nhost.initial = 5\nparasitoid.initial = 2\n";
  fmt::print("{:<16}{:>9}{:>10}{:>10}{:>16}{:>10}{:>9}\n", "", "records", "write s", "read s",
             "write/simulate", "file MB", "peak MB");
  measure("one", catalogue, "replicates = 1");
  measure("usual", catalogue, fmt::format("replicates = {}", scaled(1e4)));
  measure("tiny replicates", catalogue, fmt::format("{}replicates = {}", tiny, scaled(1e6)));
  measure("tiny scenarios", catalogue,
          fmt::format("{}replicates = 1\n[sweep]\n\"host.r\" = {{ from = 1, to = 2, count = {} }}",
                      tiny, scaled(1e6)));
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
