// Comparisons of real scenarios. A large pool of replicates gives the true differences, and is cut
// into studies that share no replicate.
#include <algorithm>
#include <vector>

#include "bracon/ensemble/in_process.hpp"
#include "bracon/models/catalogue.hpp"
#include "study/compare/measure_difference.hpp"
#include "validation/compare/rates.hpp"

namespace bracon::validation {
namespace {

constexpr const char* hosts_and_parasitoids = R"(
model = "host-parasitoid"
generations = 40
record.burn_in = 15
arena.side = 3.0
host = { initial = 450, distance = 0.3 }
parasitoid = { initial = 180 }
)";

constexpr const char* epidemic = R"(
model = "sir"
method = "gillespie"
duration = 60.0
record.interval = 2.0
parameters.gamma = 1.0
initial = { S = 199.0, I = 1.0 }
)";

class StudyPool {
 public:
  StudyPool(const std::string& text, std::size_t replicates)
      : experiment_(Experiment::parse(text, "pool", built_in_models(),
                                      {fmt::format("replicates={}", replicates)})),
        records_(run_in_process(experiment_, 1)),
        replicates_(replicates) {}

  /// Holds the coverage of each measure to 93%. Returns how often any
  /// adjusted p was below 0.05.
  Rates check(const std::string& title, std::size_t size, const std::vector<std::string>& names) {
    const Measures all = watchable_measures(experiment_.model().description);
    const auto differences = [&](std::size_t first, std::size_t count) {
      const study::MeasuredScenario baseline = measured(0, first, count);
      const study::MeasuredScenario scenario = measured(1, first, count);
      std::vector<study::MeasureDifference> rows;
      rows.reserve(names.size());
      for (const std::string& name : names) {
        rows.push_back(study::difference_in(*find_measure(all, name), scenario, baseline));
      }
      return rows;
    };
    const std::vector<study::MeasureDifference> truth = differences(0, replicates_);
    std::vector<Rates> rates(names.size());
    Rates family;
    for (std::size_t first = 0; first + size <= replicates_; first += size) {
      std::vector<double> p;
      for (const study::MeasureDifference& row : differences(first, size)) {
        rates[p.size()].add(row.contrast, truth[p.size()].difference());
        p.push_back(row.contrast.p);
      }
      p = holm_adjusted(p);
      family.studies += 1;
      family.detected += std::any_of(p.begin(), p.end(), [](double one) { return one < 0.05; });
    }
    for (std::size_t i = 0; i < names.size(); ++i) {
      rates[i].print(
          fmt::format("{}, {}: {} {:+.3g}", title, size, names[i], truth[i].difference()));
      EXPECT_GT(rates[i].studies, family.studies / 2) << names[i];
      EXPECT_GT(rates[i].coverage(), 0.93 - rates[i].slack(0.93)) << names[i];
    }
    fmt::print("{}, {}: any adjusted p below 0.05 in {:.1f}%\n", title, size,
               100 * family.detection());
    return family;
  }

 private:
  study::MeasuredScenario measured(std::uint64_t index, std::size_t first, std::size_t count) {
    study::ScenarioSummary summary(experiment_, index, {.paired = true});
    for (std::size_t i = 0; i < count; ++i) {
      Record& record = records_[index * replicates_ + first + i];
      record.replicate = i;
      summary.add(record);
    }
    study::MeasuredScenario result{index};
    summary.measure(result.measures);
    return result;
  }

  Experiment experiment_;
  std::vector<Record> records_;
  std::size_t replicates_;
};

const std::vector<std::string>& search_measures() {
  static const std::vector<std::string> names{"hosts", "parasitoids", "persistence", "cv2",
                                              "k",     "sd_log",      "modulus",     "period"};
  return names;
}

std::string flights(const char* distances) {
  return fmt::format("{}[sweep]\n\"parasitoid.distance\" = {}", hosts_and_parasitoids, distances);
}

TEST(SimulatedStudies, FindADifferenceInFlights) {
  const Rates family =
      StudyPool(flights("[0.15, 0.25]"), 400).check("flights", 8, search_measures());
  EXPECT_GT(family.detection(), 0.9);
}

TEST(LongSimulatedStudies, FindADifferenceInFlights) {
  StudyPool pool(flights("[0.15, 0.25]"), 8000);
  for (const std::size_t size : {8, 32}) {
    EXPECT_GT(pool.check("flights", size, search_measures()).detection(), 0.9);
  }
}

// The flights differ by enough to part the replicates, and by too little to change any measure.
TEST(LongSimulatedStudies, RaiseFewFalseAlarms) {
  const Rates family =
      StudyPool(flights("[0.2, 0.2001]"), 8000).check("null", 8, search_measures());
  EXPECT_LT(family.detection(), 0.05 + family.slack(0.05));
}

TEST(LongSimulatedStudies, OfOutbreaks) {
  StudyPool pool(std::string(epidemic) + "[sweep]\n\"parameters.beta\" = [0.01, 0.0125]", 40'000);
  for (const std::size_t size : {32, 100}) {
    pool.check("outbreaks", size, {"R", "p_major", "major_final_size", "major_peak"});
  }
}

}  // namespace
}  // namespace bracon::validation
