#include "bracon/model/replicate.hpp"

#include <gtest/gtest.h>
#include <cmath>

#include "bracon/core/error.hpp"

namespace bracon {
namespace {

// Counts its steps, and at the third does what `trouble` says.
struct Ticker {
  static Description describe() {
    return {.name = "ticker",
            .clock = {.length = 5},
            .parameters = {Parameter::choice(
                "trouble", {"none", "throw", "halt", "infinite", "settle", "forget"}, "")},
            .series = {{"ticks", "", Quantity::Kind::count}, {"draw", ""}}};
  }
  Ticker(const Parameters& parameters, const Stream& random)
      : trouble(parameters.choice("trouble")), draw(random.uniform(0)) {}

  bool is(const char* what) const { return ticks == 3 && trouble == what; }
  void step(const Stream& random) {
    ++ticks;
    draw = is("infinite") ? INFINITY : draw + random.uniform(0);
    if (is("throw")) throw std::runtime_error("third tick");
    if (is("halt")) throw Halt{Outcome::population_limit};
  }
  void observe(Observer& observer) const {
    observer.series("ticks", ticks);
    if (!is("forget")) observer.series("draw", draw);
  }
  bool settled() const { return is("settle"); }
  void state(Archive& archive) { archive(ticks, draw); }

  std::string trouble;
  int ticks = 0;
  double draw;
};

Record tick(const std::string& trouble, std::uint64_t replicate = 0, std::uint64_t scenario = 0) {
  const Model model = make_model<Ticker>();
  return simulate(model, default_parameters(model.description).set("trouble", trouble), replicate,
                  scenario);
}

TEST(Replicate, KeepsWhatWasRecordedBeforeItEnded) {
  const std::vector<double> first_three{0, 1, 2};
  for (const auto& [trouble, outcome] : {std::pair{"throw", Outcome::failed},
                                         {"halt", Outcome::population_limit},
                                         {"infinite", Outcome::diverged},
                                         {"forget", Outcome::failed}}) {
    const Record record = tick(trouble);
    EXPECT_EQ(record.outcome, outcome);
    EXPECT_EQ(record.times, 3U);
    EXPECT_EQ(record.series[0], first_three);
  }
  EXPECT_EQ(tick("throw").error, "third tick");
  EXPECT_NE(tick("forget").error.find("\"draw\""), std::string::npos);
  EXPECT_EQ(tick("settle").outcome, Outcome::settled);
  EXPECT_EQ(tick("settle").series[0], (std::vector<double>{0, 1, 2, 3, 3, 3}));
  EXPECT_EQ(tick("none").series[0], (std::vector<double>{0, 1, 2, 3, 4, 5}));
}

TEST(Replicate, DrawsByItsIndexAndNotByItsScenario) {
  EXPECT_EQ(tick("none", 1, 0).series, tick("none", 1, 7).series);
  EXPECT_NE(tick("none", 1, 0).series, tick("none", 2, 0).series);
}

TEST(Replicate, ResumesFromACheckpointAtAnyMoment) {
  const Model model = make_model<Ticker>();
  const Parameters parameters = default_parameters(model.description);
  for (Replicate run(model, parameters, 0, 0); !run.finished(); run.advance()) {
    std::vector<std::byte> bytes;
    Archive::saving(bytes)(run);
    Replicate resumed(model, parameters, 0, 0);
    Archive::restoring(bytes)(resumed);
    while (!resumed.finished()) resumed.advance();
    EXPECT_TRUE(resumed.record() == tick("none"));
  }
}

TEST(Schedule, CountsDecimalIntervalsAsTheyAreWritten) {
  const Description description{.clock = {Clock::Kind::continuous, 0.7, 0.1}};
  Parameters parameters = default_parameters(description);
  parameters.set("record.burn_in", 0.3).set("record.snapshot_times", std::vector{0.6});
  const Schedule schedule(description.clock, parameters);
  EXPECT_EQ(schedule.size(), 8U);
  EXPECT_EQ(schedule.time(3), 0.3);
  EXPECT_EQ(schedule.first_summarised(), 3U);
  EXPECT_TRUE(schedule.wants_snapshot(0, 6));
  EXPECT_FALSE(schedule.wants_snapshot(0, 5) || schedule.wants_snapshot(1, 6));
  EXPECT_THROW(Schedule(description.clock, parameters.set("duration", 0.5)), ParameterError);
  EXPECT_THROW(Schedule(description.clock, parameters.set("duration", 1e300)), ParameterError);
}

}  // namespace
}  // namespace bracon
