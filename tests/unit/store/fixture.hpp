// A model that records one of everything, and made-up records of it.
#pragma once

#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <limits>
#include <random>
#include <string>
#include <vector>

#include "bracon/store/result_file.hpp"

namespace bracon::store_test {

inline Description everything() {
  return {.name = "everything",
          .summary = "one of each",
          .parameters = {Parameter::real("size", 1, any_number, "a real"),
                         Parameter::choice("a.kind", {"x", "y"}, "a choice"),
                         Parameter::flag("a.on", true, "a flag")},
          .series = {{"animals", "a population", Quantity::Kind::population}, {"level", "a real"}},
          .totals = {{"births", "a count", Quantity::Kind::count}, {"peak", "a real"}},
          .distributions = {{"by_age", "age", "at every time"},
                            {"weights", "age", "once", false, false}}};
}

/// Mostly `times` long, sometimes cut short, and with each optional part now and then.
inline Record random_record(std::uint64_t scenario, std::uint64_t replicate, std::uint64_t times,
                            std::mt19937_64& random) {
  constexpr double none = std::numeric_limits<double>::quiet_NaN();
  const auto count = [&] { return static_cast<double>(random() >> (11 + random() % 53)); };
  const auto real = [&] { return count() / 7 - 1e6; };
  const auto add_row = [&](Rows& rows, const auto& draw) {
    const std::uint64_t length = random() % 200 == 0 ? random() % 70 : random() % 4;
    for (std::uint64_t k = 1; k <= length; ++k) {
      rows.values.push_back(k < length && random() % 3 == 0 ? 0 : draw() + 1);
    }
    rows.ends.push_back(rows.values.size());
  };

  Record record{.scenario = scenario, .replicate = replicate, .times = times};
  if (random() % 4 == 0) {
    record.outcome = static_cast<Outcome>(2 + random() % 3);
    record.times = random() % times;
  }
  if (record.outcome == Outcome::failed) record.error = "no 宿主 " + std::to_string(replicate);
  record.series.resize(2);
  record.distributions.resize(2);
  for (std::uint64_t t = 0; t < record.times; ++t) {
    record.series[0].push_back(count());
    record.series[1].push_back(real());
    add_row(record.distributions[0], count);
  }
  record.totals = {random() % 5 == 0 ? none : count(), random() % 5 == 0 ? none : real()};
  if (random() % 3 != 0) add_row(record.distributions[1], real);
  if (random() % 50 == 0) {
    record.snapshots = {{"animals", 0, 2.5, 0, {{"x", {real(), real()}}, {"y", {0.5, 1.5}}}},
                        {"nobody", 0, 2.5, 0, {{"x", {}}, {"y", {}}}},
                        {"grass", times - 1, 3, 50, {{"value", std::vector(2500, real())}}}};
  }
  return record;
}

class ResultFile : public testing::Test {
 protected:
  void TearDown() override { std::filesystem::remove(path); }

  Experiment experiment(const std::string& keys) const {
    return Experiment::parse("model = \"everything\"\n" + keys, "test.toml", catalogue);
  }

  static std::vector<Record> random_records(const Experiment& plan, unsigned one_left_out_in = 0) {
    std::mt19937_64 random(1);
    std::vector<Record> records;
    for (std::uint64_t s = 0; s < plan.scenario_count(); ++s) {
      for (std::uint64_t r = 0; r < plan.replicates(); ++r) {
        if (one_left_out_in != 0 && random() % one_left_out_in == 0) continue;
        records.push_back(random_record(s, r, plan.times().size(), random));
      }
    }
    return records;
  }

  void write(const Experiment& plan, const std::vector<Record>& records) const {
    ResultWriter writer(path, plan, plan.replicates());
    for (const Record& record : records) writer.add(record);
    writer.finish({{"host", "here"}});
  }

  std::vector<Record> read() const {
    const ResultReader reader(path, catalogue);
    std::vector<Record> records;
    for (std::uint64_t s = 0; s < reader.experiment().scenario_count(); ++s) {
      reader.for_each_record(
          s, [&](const Record& record) { records.push_back(record); },
          ResultReader::Snapshots::read);
    }
    return records;
  }

  Catalogue catalogue{{everything(), {}}};
  std::filesystem::path path = testing::TempDir() + "bracon-" + std::to_string(getpid()) + ".h5";
};

}  // namespace bracon::store_test
