#include "ensemble/run.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "bracon/ensemble/in_process.hpp"
#include "bracon/ensemble/results.hpp"
#include "bracon/model/replicate.hpp"
#include "ensemble/storage/parts_folder.hpp"
#include "unit/ensemble/walk.hpp"

namespace bracon::ensemble {
namespace {

std::vector<Record> one_by_one(const Experiment& experiment) {
  std::vector<Record> records;
  for (std::uint64_t scenario = 0; scenario < experiment.scenario_count(); ++scenario) {
    for (std::uint64_t index = 0; index < experiment.replicates(scenario); ++index) {
      records.push_back(
          simulate(experiment.model(), experiment.scenario(scenario), index, scenario));
    }
  }
  return records;
}

std::vector<Record> stored_records(const std::filesystem::path& path) {
  const Results results(path, walk_catalogue());
  std::vector<Record> records;
  for (std::uint64_t scenario = 0; scenario < results.experiment().scenario_count(); ++scenario) {
    results.for_each_record(scenario, [&](const Record& record) { records.push_back(record); });
  }
  return records;
}

RunResult run_job(const Job& job, const Catalogue& catalogue = walk_catalogue()) {
  return run([&] { return job; }, catalogue, "");
}

std::string refusal(const Job& job, const Catalogue& catalogue) {
  try {
    run_job(job, catalogue);
  } catch (const InputError& error) {
    return error.what();
  }
  return {};
}

TEST(InProcess, GivesTheRecordsOfAPlainLoop) {
  const Experiment experiment =
      walk_experiment("walk.fault = 0.1\n[sweep]\nreplicates = [40, 1, 7]");
  for (const int threads : {0, 1, 3})
    EXPECT_EQ(run_in_process(experiment, threads), one_by_one(experiment));
}

TEST(Run, AModelThatThrowsFailsItsReplicateAlone) {
  const Scratch scratch;
  const Experiment experiment = walk_experiment("replicates = 30\nwalk.fault = 0.1");
  const std::vector<Record> expected = one_by_one(experiment);
  const auto fails = [](const Record& record) { return record.outcome == Outcome::failed; };
  const std::uint64_t failed = std::count_if(expected.begin(), expected.end(), fails);
  ASSERT_TRUE(failed > 0 && failed < 30);
  const std::string first =
      std::to_string(std::find_if(expected.begin(), expected.end(), fails)->replicate);

  const std::string message = "scenario 0, replicate " + first +
                              " failed: the walk went astray\n"
                              "  replay it with: walker run walk.toml --replay 0:" +
                              first;
  const Job job{experiment, scratch.result(), "walker run walk.toml", 1};
  for (const char* time : {"computing", "finding it complete"}) {
    testing::internal::CaptureStderr();
    EXPECT_EQ(run_job(job).failed, failed) << time;
    const std::string said = testing::internal::GetCapturedStderr();
    EXPECT_NE(said.find(message), std::string::npos) << said;
  }
  EXPECT_EQ(stored_records(scratch.result()), expected);
}

class OtherBuild : public testing::TestWithParam<bool> {
 protected:
  /// Leaves a result or a part, and gives the job that would add to it.
  Job begin_work(const Catalogue& later) {
    Job job{
        .experiment = walk_experiment("replicates = 4"), .output = scratch.result(), .quiet = true};
    if (!GetParam()) job.part = ArrayPart{1, 2};
    run_job(job);
    job.part.reset();
    job.experiment = walk_experiment("replicates = 6", later);
    return job;
  }

  Scratch scratch;
};

TEST_P(OtherBuild, WithAnotherRevisionIsRefused) {
  Catalogue revised = walk_catalogue();
  revised[0].description.revision = 2;
  Job job = begin_work(revised);
  const std::string said = refusal(job, revised);
  EXPECT_NE(said.find("it had model revision 1"), std::string::npos) << said;
  EXPECT_NE(said.find("this one has model revision 2"), std::string::npos) << said;
  job.force = true;
  EXPECT_EQ(run_job(job, revised).ending, RunResult::Ending::written);
}

INSTANTIATE_TEST_SUITE_P(AfterPartOrResult, OtherBuild, testing::Bool());

TEST(Run, AModelEditedWithoutANewRevisionIsCaughtByItsNumbers) {
  const Scratch scratch;
  Job job{.experiment = walk_experiment("replicates = 4"),
          .output = scratch.result(),
          .part = ArrayPart{1, 3},
          .quiet = true};
  run_job(job);
  const PartsFolder folder(scratch.result());
  Manifest manifest = folder.read_manifest().value();
  manifest.program = "an earlier build";
  folder.write_manifest(manifest, false);

  Catalogue edited = walk_catalogue();
  edited[0].start = [](Parameters parameters, const Stream& random) {
    return walk_catalogue()[0].start(parameters.set("walk.spread", 2.0), random);
  };
  Job later = job;
  later.experiment = walk_experiment("replicates = 4", edited);
  const std::string said = refusal(later, edited);
  EXPECT_NE(said.find("in scenario 0, replicate 0, level at time 1 was"), std::string::npos)
      << said;

  job.part.reset();
  EXPECT_EQ(refusal(job, walk_catalogue()), "");
  EXPECT_EQ(stored_records(scratch.result()), one_by_one(job.experiment));
}

std::uint64_t replicates_for(const std::string& statistic, const std::string& more) {
  const Experiment experiment = walk_experiment(
      "replicates = 5000\nwalk.risk = 0.2\nrecord.burn_in = 1\n[precision]\nstatistic = \"" +
      statistic + "\"\nleast = 20\nbatch = 10\n" + more);
  const std::vector<Record> records = run_in_process(experiment, 1);
  EXPECT_EQ(run_in_process(experiment, 37), records);
  EXPECT_EQ(records.size() % 10, 0U);
  return records.size();
}

// The count is (1.96 sd / half-width)^2. It varies as the sample variance does, which for these
// short-tailed values is by under sqrt(2 / n): the margin is four times that, and a batch.
TEST(Precision, StopsNearTheCountThatTheoryGives) {
  const auto expect_near = [](std::uint64_t count, double variance, double half_width) {
    const double expected = 1.96 * 1.96 * variance / (half_width * half_width);
    EXPECT_NEAR(static_cast<double>(count), expected, 4 * std::sqrt(2 * expected) + 10);
  };
  expect_near(replicates_for("last", "half_width = 0.025"), 1.0 / 12, 0.025);
  expect_near(replicates_for("level", "half_width = 0.03\nrelative = true"), 1.0 / 36, 0.015);
  expect_near(replicates_for("persistence", "half_width = 0.05"), 0.512 * 0.488, 0.05);
}

TEST(Precision, KeepsBetweenTheLeastAndTheGreatestCount) {
  EXPECT_EQ(replicates_for("last", "half_width = 10"), 20U);
  const Experiment capped = walk_experiment(
      "[precision]\nstatistic = \"last\"\nhalf_width = 1e-6\n[sweep]\nreplicates = [75, 5]");
  EXPECT_EQ(run_in_process(capped, 2).size(), 80U);
}

}  // namespace
}  // namespace bracon::ensemble
