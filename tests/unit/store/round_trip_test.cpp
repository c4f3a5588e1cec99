#include <algorithm>
#include <cmath>

#include "store/dataset.hpp"
#include "unit/store/fixture.hpp"

namespace bracon::store_test {

TEST_F(ResultFile, GivesRecordsBackWhateverTheShape) {
  // One cell; blocks of many scenarios; of part of one; chunks of part of a replicate's times.
  for (const char* keys :
       {"generations = 0",
        "generations = 1\nreplicates = 3\n[sweep]\nsize = {from=1, to=2, count=211}",
        "generations = 40\nreplicates = 437\n[sweep]\n\"a.on\" = [true, false]",
        "generations = 16500\nreplicates = 2"}) {
    const Experiment plan = experiment(keys);
    const std::vector<Record> records = random_records(plan, 9);
    write(plan, records);
    EXPECT_TRUE(read() == records) << keys;
  }
}

TEST_F(ResultFile, KeepsTheExperimentAndTheProvenance) {
  const Experiment plan = experiment("replicates = 3\n[sweep]\n\"a.kind\" = [\"x\", \"y\"]");
  write(plan, {});
  const ResultReader reader(path, catalogue);
  EXPECT_EQ(reader.experiment().text(), plan.text());
  EXPECT_EQ(reader.provenance(), (Provenance{{"host", "here"}}));
  EXPECT_EQ(reader.replicates(), 3U);
  EXPECT_TRUE(read().empty());
}

TEST_F(ResultFile, OneVeryLongRowIsKeptWholeAndCostsLittle) {
  const Experiment plan = experiment("generations = 20\nreplicates = 100");
  std::vector<Record> records = random_records(plan);
  write(plan, records);
  const std::uintmax_t plain_size = file_size(path);

  Record& record = *std::find_if(records.begin(), records.end(),
                                 [](const Record& each) { return each.times > 0; });
  Rows& rows = record.distributions[0];
  rows.values.resize(rows.values.size() + 20'000);
  rows.values.back() = 7;
  rows.ends.back() = rows.values.size();
  write(plan, records);
  EXPECT_TRUE(read() == records);
  EXPECT_LT(file_size(path), plain_size + 1'000'000);  // dense, it would be 336 MB
}

TEST_F(ResultFile, MissingRowsAreMarkedInEveryClass) {
  const Experiment plan = experiment("generations = 200\nreplicates = 11");
  std::vector<Record> records = random_records(plan);
  records.resize(7);
  write(plan, records);

  const store::Id file = store::open_file(path);
  const store::Dataset by_age(file, "by_age", store::Type::int64, 4);
  const store::Shape& shape = by_age.shape();
  ASSERT_GT(shape[3], 32U);
  std::vector<double> values;
  by_age.read({0, 0, 0, 0}, shape, values);
  for (std::size_t i = 0; i < values.size(); ++i) {
    const std::size_t time = i / shape[3] % shape[2];
    const std::size_t replicate = i / shape[3] / shape[2];
    ASSERT_EQ(std::isnan(values[i]), replicate >= 7 || time >= records[replicate].times) << i;
  }
}

TEST_F(ResultFile, BytesThatAreNotTextAreReplaced) {
  const Experiment plan = experiment("generations = 1");
  std::vector<Record> records = random_records(plan);
  records[0].error = std::string("caf\xe9 \0!", 7);
  write(plan, records);
  EXPECT_EQ(read()[0].error, "caf\xef\xbf\xbd \xef\xbf\xbd!");
}

}  // namespace bracon::store_test
