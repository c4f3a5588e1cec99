#include "ensemble/tasks/task_set.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <random>
#include <set>

#include "ensemble/machine/bytes.hpp"
#include "ensemble/machine/timing.hpp"
#include "unit/ensemble/walk.hpp"

namespace bracon::ensemble {
namespace {

using PlainSet = std::set<std::uint64_t>;

PlainSet members(const TaskSet& tasks) {
  PlainSet plain;
  for (TaskSet left = tasks; !left.empty();) plain.insert(left.take_first());
  return plain;
}

std::pair<TaskSet, PlainSet> random_set(std::mt19937& random) {
  std::pair<TaskSet, PlainSet> both;
  for (auto ranges = random() % 10; ranges > 0; --ranges) {
    const std::uint64_t begin = random() % 60;
    const std::uint64_t end = begin + random() % 12;
    both.first.add({begin, end});
    for (std::uint64_t task = begin; task < end; ++task) both.second.insert(task);
  }
  return both;
}

TEST(TaskSet, AgreesWithAPlainSet) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 300; ++trial) {
    auto [a, plain_a] = random_set(random);
    const auto [b, plain_b] = random_set(random);
    ASSERT_EQ(members(a), plain_a);
    ASSERT_EQ(a.size(), plain_a.size());
    ASSERT_EQ(unpack<TaskSet>(pack(a)), a);
    PlainSet outside;
    PlainSet inside;
    for (const std::uint64_t task : plain_a)
      (plain_b.contains(task) ? inside : outside).insert(task);
    ASSERT_EQ(members(a.without(b)), outside);
    ASSERT_EQ(members(a.within(b)), inside);
    for (std::uint64_t task = 0; task < 75; ++task)
      ASSERT_EQ(a.contains(task), plain_a.contains(task));

    const TaskSet whole = a;
    const TaskSet first = a.take_first(7);
    ASSERT_EQ(first.size(), std::min<std::size_t>(7, plain_a.size()));
    ASSERT_TRUE(a.empty() || first.ranges().back().end <= a.ranges().front().begin);
    a.add(first);
    ASSERT_EQ(a, whole);
  }
}

TEST(ArrayParts, ShareEveryTaskOnceAndEvenly) {
  const Experiment experiment = walk_experiment("[sweep]\nreplicates = [1000, 3, 2500]");
  for (const std::uint64_t parts : {1, 2, 7, 5000}) {
    std::vector<std::uint64_t> sizes(parts);
    TaskSet given;
    distribute_to_parts(experiment, parts, [&](std::uint64_t part, TaskRange range) {
      sizes.at(part - 1) += range.end - range.begin;
      given.add(range);
    });
    EXPECT_EQ(given, all_tasks(experiment));
    EXPECT_EQ(std::accumulate(sizes.begin(), sizes.end(), std::uint64_t{0}), 3503U);
    const auto [least, most] = std::minmax_element(sizes.begin(), sizes.end());
    EXPECT_LE(*most - *least, 1 + *most / 30);
  }
}

TEST(Duration, TakesUnitsAndSlurmsForms) {
  EXPECT_EQ(parse_duration("90", "--t"), 90);
  EXPECT_EQ(parse_duration("0.5s", "--t"), 0.5);
  EXPECT_EQ(parse_duration("10m", "--t"), 600);
  EXPECT_EQ(parse_duration("1.5h", "--t"), 5400);
  EXPECT_EQ(parse_duration("2d", "--t"), 172800);
  EXPECT_EQ(parse_duration("2:05", "--t"), 125);
  EXPECT_EQ(parse_duration("01:30:00", "--t"), 5400);
  EXPECT_EQ(parse_duration("1-00:00:01", "--t"), 86401);
  for (const char* bad :
       {"", "0", "-1", "nan", "inf", "1e3", "5x", "1:", "1m30", "1-2", "400d", "1$"}) {
    EXPECT_THROW(parse_duration(bad, "--t"), InputError) << bad;
  }
}

}  // namespace
}  // namespace bracon::ensemble
