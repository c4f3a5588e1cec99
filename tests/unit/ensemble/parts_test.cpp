#include <gtest/gtest.h>

#include "bracon/model/replicate.hpp"
#include "ensemble/storage/part.hpp"
#include "ensemble/storage/part_store.hpp"
#include "ensemble/storage/part_writer.hpp"
#include "unit/ensemble/walk.hpp"

namespace bracon::ensemble {
namespace {

class Parts : public testing::Test {
 protected:
  Parts() { folder.write_manifest({.run_id = "line"}, true); }

  static Record record_of(std::uint64_t scenario, std::uint64_t replicate, std::size_t values = 2) {
    return {.scenario = scenario,
            .replicate = replicate,
            .totals = std::vector(values, static_cast<double>(100 * scenario + replicate))};
  }

  std::filesystem::path write(const std::string& name, std::uint64_t stride, TaskSet tasks) {
    std::vector<PackedRecord> records;
    while (!tasks.empty()) {
      const std::uint64_t task = tasks.take_first();
      Record record = record_of(task / stride, task % stride);
      records.push_back({task, false, pack(record)});
    }
    std::filesystem::path path = folder.path() / (name + ".part");
    folder.write(path, [&](TemporaryFile& file) { write_part(file, stride, records); });
    return path;
  }

  static std::vector<std::uint64_t> read(PartStore& parts, std::uint64_t scenario) {
    std::vector<std::uint64_t> replicates;
    const auto visit = [&](const Record& record) {
      EXPECT_EQ(record, record_of(scenario, record.replicate));
      replicates.push_back(record.replicate);
    };
    for (TaskRange left{0, 100}; !parts.read(scenario, left, visit);) parts.scan();
    return replicates;
  }

  using Indices = std::vector<std::uint64_t>;
  Scratch scratch;
  PartsFolder folder{scratch.result()};
};

TEST_F(Parts, ReadInOrderAndOnceAcrossOverlapsAndARiseOfReplicates) {
  write("line-a", 2, TaskSet({0, 6}));  // replicates 0 and 1 of three scenarios
  write("line-b", 4, TaskSet({5, 8}));  // replicates 1 to 3 of scenario 1
  write("line-c", 4, TaskSet({3, 5}));
  write("other-a", 4, TaskSet({0, 12}));
  PartStore parts(folder, "line");
  EXPECT_EQ(read(parts, 1), (Indices{0, 1, 2, 3}));
  EXPECT_EQ(read(parts, 0), (Indices{0, 1, 3}));
  EXPECT_EQ(read(parts, 2), (Indices{0, 1}));
  EXPECT_EQ(parts.tasks(4), TaskSet({0, 10}).without(TaskSet({2, 3})));
}

TEST_F(Parts, AReaderFollowsAPartThatIsReplacedUnderIt) {
  const std::filesystem::path first = write("line-a", 9, TaskSet({0, 2}));
  PartStore parts(folder, "line");
  write("line-b", 9, TaskSet({0, 3}));
  discard(first);
  EXPECT_EQ(read(parts, 0), (Indices{0, 1, 2}));
  EXPECT_TRUE(parts.damaged().empty());
}

TEST_F(Parts, EveryFlippedByteAndEveryCutIsFound) {
  const std::filesystem::path path = write("line-a", 9, TaskSet({0, 2}));
  const Bytes sound = InputFile(path).read(0, file_size(path));
  for (std::size_t at = 0; at < 2 * sound.size(); ++at) {
    Bytes bytes = sound;
    if (at < sound.size()) {
      bytes[at] ^= std::byte{1} << (at % 8);
    } else {
      bytes.resize(at - sound.size());
    }
    discard(path);
    folder.write(path, [&](TemporaryFile& file) { file.write(bytes); });
    PartStore parts(folder, "line");
    ASSERT_EQ(read(parts, 0), Indices{}) << at;
    ASSERT_TRUE(parts.damaged().contains(path)) << at;
  }
}

TEST_F(Parts, SmallOnesAreReplacedAndLargeOnesStay) {
  CheckpointStore checkpoints(folder, "line", 100);
  PartWriter writer(folder, "line", 100, 1000, checkpoints);
  std::uint64_t task = 0;
  const auto files_after_saving = [&](std::size_t values) {
    Record record = record_of(0, task, values);
    writer.add(task++, record);
    writer.finish(false);
    return folder.list("line", ".part").size();
  };
  for (int i = 0; i < 3; ++i) EXPECT_EQ(files_after_saving(2), 1U);
  EXPECT_EQ(files_after_saving(200'000), 1U);
  EXPECT_EQ(files_after_saving(2), 2U);
  EXPECT_EQ(PartStore(folder, "line").tasks(100), TaskSet({0, 5}));
}

TEST_F(Parts, ACheckpointGoesOnAsIfUnbroken) {
  const Experiment experiment = walk_experiment("walk.risk = 0.3\nreplicates = 9");
  const Parameters parameters = experiment.scenario(0);
  Replicate begun(experiment.model(), parameters, 0, 4);
  begun.advance();
  begun.advance();
  CheckpointStore(folder, "line", 5).save(4, begun, {2, 4, 0});

  CheckpointStore checkpoints(folder, "line", 9);
  ASSERT_EQ(checkpoints.list(), TaskSet({4, 5}));
  EXPECT_EQ(checkpoints.share(4), 0.5);
  checkpoints.expect(checkpoints.list());
  Replicate resumed(experiment.model(), parameters, 0, 4);
  ReplicatePosition position;
  ASSERT_EQ(checkpoints.restore(4, resumed, position), CheckpointStore::Restored::all);
  EXPECT_EQ(resumed.record().times, 2U);
  while (!resumed.finished()) resumed.advance();
  EXPECT_EQ(resumed.record(), simulate(experiment.model(), parameters, 4));
  checkpoints.remove(TaskSet({0, 9}));
  EXPECT_TRUE(checkpoints.list().empty());
}

TEST(ReplicatePosition, GrowsWithEveryStepAndStaysBelowOne) {
  EXPECT_LT((ReplicatePosition{2, 4, 0}.share()), (ReplicatePosition{2, 4, 1}.share()));
  EXPECT_LT((ReplicatePosition{2, 4, 1'000'000}.share()), (ReplicatePosition{3, 4, 0}.share()));
  EXPECT_LT((ReplicatePosition{3, 4, 1'000'000}.share()), 1);
}

}  // namespace
}  // namespace bracon::ensemble
