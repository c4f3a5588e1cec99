#include "bracon/experiment/experiment.hpp"

#include <gtest/gtest.h>
#include <unistd.h>
#include <fstream>

#include "bracon/core/error.hpp"
#include "experiment/sampling.hpp"

namespace bracon {
namespace {

// A model with a parameter of every type.
const Catalogue& toy_catalogue() {
  static const Catalogue catalogue{
      {.description = {
           .name = "toy",
           .parameters = {Parameter::real("a.x", 1, any_number, ""),
                          Parameter::integer("a.n", 1, any_number, ""),
                          Parameter::flag("a.on", false, ""),
                          Parameter::choice("b.law", {"one", "two"}, ""),
                          Parameter::real("b.y", 2, positive, "").only_when("b.law", {"two"}),
                          Parameter::list("b.rates", {1, 2}, non_negative, ""),
                          Parameter::file("b.table", "")},
           .series = {{"size", "", Quantity::Kind::population}}}}};
  return catalogue;
}

Experiment toy(const std::string& text, const std::vector<std::string>& settings = {}) {
  return Experiment::parse("model = 'toy'\n" + text, "toy.toml", toy_catalogue(), settings);
}

void expect_round_trip(const Experiment& first) {
  const Experiment second = Experiment::parse(first.text(), "stored", toy_catalogue());
  EXPECT_EQ(second.text(), first.text());
  EXPECT_EQ(second.warnings().size(), first.warnings().size());
  EXPECT_TRUE(differences(first, second).empty());
  ASSERT_EQ(second.scenario_count(), first.scenario_count());
  for (std::uint64_t i = 0; i < first.scenario_count(); ++i) {
    ASSERT_TRUE(second.scenario(i).values() == first.scenario(i).values()) << first.text();
  }
}

TEST(Experiment, StoredTextGivesTheSameScenarios) {
  const char* designed =
      "[design]\nkind = 'latin-hypercube'\ncount = 9\na.x = {from = 1, to = 9, scale = 'log'}\n"
      "b.law = ['one', 'two']\n[sweep]\nseed = [3, 4]";
  for (const char* text :
       {"", "b.y = 3", "seed = 18446744073709551615\na.x = 1e-320\na.n = -9223372036854775808",
        "[sweep]\nb.rates = [[], [1e18, 2e19, 0.1]]\na.on = [true, false]\nb.law = ['two', 'one']",
        "[sweep]\nseed = {from = 9223372036854775806, to = 9223372036854775809}",
        "[sweep]\na.x = {from = 0.1, to = 1, step = 0.2}\na.n = {from = 9, to = -9, step = 4}",
        "[sweep]\na.x = {from = 1, to = 1.5, step = 2}", designed,
        "replicates = 99\n[precision]\nstatistic = 'size'\nhalf_width = 0.1\nrelative = true"}) {
    expect_round_trip(toy(text));
  }
}

TEST(Experiment, AFileIsFoundBesideTheExperimentAndTravelsWithIt) {
  const auto folder = std::filesystem::temp_directory_path() / ("toy" + std::to_string(getpid()));
  std::filesystem::create_directories(folder);
  const std::string table = "a,\"b\"\t\\ # ''' \"\"\" \u00e9\n1,2\n";
  std::ofstream(folder / "t.csv") << table;
  std::ofstream(folder / "toy.toml") << "model = 'toy'\nb.table = 't.csv'";
  const Experiment before = Experiment::load(folder / "toy.toml", toy_catalogue());
  std::ofstream(folder / "t.csv") << "other";
  const Experiment after = Experiment::load(folder / "toy.toml", toy_catalogue());
  std::filesystem::remove_all(folder);

  EXPECT_EQ(*before.scenario(0).file("b.table").text, table);
  expect_round_trip(before);
  ASSERT_EQ(differences(before, after).size(), 1U);
  EXPECT_EQ(differences(before, after)[0].key, "b.table");
  EXPECT_THROW(toy("b.table = 't.csv'"), InputError);
}

TEST(Experiment, CountsTasksWhenReplicatesAreSwept) {
  const Experiment experiment = toy("[sweep]\nreplicates = [2, 5]\ngenerations = [7, 3]");
  EXPECT_EQ(experiment.task_count(), 14U);
  EXPECT_EQ(experiment.replicates(), 5U);
  EXPECT_EQ(experiment.replicates(1), 2U);
  EXPECT_EQ(experiment.replicates(2), 5U);
  EXPECT_EQ(experiment.times().size(), 8U);
}

TEST(Experiment, AFaultyDeclarationIsABugInTheModel) {
  for (const Parameter& faulty :
       {Parameter::real("seed", 1, positive, ""), Parameter::real("sweep.x", 1, positive, ""),
        Parameter::real("x", 0, positive, ""), Parameter::real("x y", 1, positive, ""),
        Parameter::real("x", 1, positive, "").only_when("absent", {"one"})}) {
    const Catalogue models{{.description = {.name = "m", .parameters = {faulty}}}};
    EXPECT_THROW(Experiment::parse("model = 'm'", "m.toml", models), std::logic_error)
        << faulty.key;
  }
}

std::string changes(const std::string& before, const std::string& after) {
  std::string text;
  for (const Difference& difference : differences(toy(before), toy(after))) {
    text += difference.message + (difference.only_count ? " (count);" : ";");
  }
  return text;
}

TEST(Differences, NameEachKeyAndTellCountsFromContents) {
  EXPECT_EQ(changes("", "a.x = 1"), "");
  EXPECT_EQ(changes("sweep.a.x = [1, 2, 3]", "sweep.a.x = {from = 1, to = 3, count = 3}"), "");
  EXPECT_EQ(changes("", "replicates = 2\na.x = 2"),
            "replicates was 1 and is now 2 (count);a.x was 1.0 and is now 2.0;");
  EXPECT_EQ(changes("", "sweep.replicates = [1, 2]"),
            "replicates was 1 and is now swept over [1, 2];");
  EXPECT_EQ(changes("[sweep]\na.x = [1, 2]\na.n = [1, 2]", "[sweep]\na.n = [1, 2]\na.x = [1, 2]"),
            "sweep was in the order a.x, a.n and is now in the order a.n, a.x;");
  const std::string precision = "[precision]\nstatistic = 'size'\nhalf_width = ";
  EXPECT_EQ(changes(precision + "2", precision + "1"),
            "precision.half_width was 2.0 and is now 1.0 (count);");
  const std::string design = "[design]\nkind = 'sobol'\na.x = {from = 0, to = 1}\ncount = ";
  EXPECT_EQ(changes(design + "2", design + "4"), "design.count was 2 and is now 4;");
}

TEST(Experiment, DamagedTextIsReadOrRefusedAsBadInput) {
  const std::string sound =
      "seed = 5\n[a]\nx = 1.5e0 # c\n[b]\nlaw = \"two\"\nrates = [1, 2]\n[sweep]\n"
      "\"a.n\" = { from = 1, to = 9, count = 3, scale = 'log' }\n";
  const std::vector<std::string> splinters{
      "[",   "]",  "{",   "}",  "\"",     "'",      "=",
      ".",   ",",  "\n",  "\\", "#",      "-",      "0",
      "e",   "_",  ":",   "\r", "\u00e9", "\u3042", "\"\"\"",
      "nan", "[[", "\\u", " ",  "T",      "+",      std::string(1, '\0')};
  Engine engine(Stream(1));
  int refused = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    std::string text = sound;
    const std::size_t first = engine.below(text.size());
    for (const std::size_t at : {first, engine.below(first + 1)}) {
      text.replace(at, at == first ? engine.below(3) : 0,
                   splinters[engine.below(splinters.size())]);
    }
    try {
      expect_round_trip(toy(text));
    } catch (const InputError& error) {
      ++refused;
      EXPECT_TRUE(std::string_view(error.what()).starts_with("toy.toml:")) << error.what();
    }
  }
  EXPECT_GT(refused, 0);
  EXPECT_LT(refused, 3000);
}

TEST(LatinColumn, PutsOnePointInEachStratum) {
  for (const std::uint64_t count : {1, 2, 3, 255, 256, 257, 5000}) {
    const planning::LatinColumn column(count, Stream(count));
    std::vector<int> points(count);
    for (std::uint64_t i = 0; i < count; ++i) {
      ++points.at(static_cast<std::size_t>(column(i) * static_cast<double>(count)));
    }
    EXPECT_EQ(points, std::vector<int>(count, 1));
  }
}

TEST(LatinColumn, MakesEveryOrderEquallyLikely) {
  constexpr int draws = 4800;
  std::map<int, int> orders;
  for (int seed = 0; seed < draws; ++seed) {
    const planning::LatinColumn column(4, Stream(seed));
    int order = 0;
    for (int i = 0; i < 4; ++i) order = order * 4 + static_cast<int>(column(i) * 4);
    ++orders[order];
  }
  ASSERT_EQ(orders.size(), 24U);
  const double expected = draws / 24.0;
  double chi_square = 0;
  for (const auto& [order, seen] : orders)
    chi_square += (seen - expected) * (seen - expected) / expected;
  EXPECT_LT(chi_square, 49.73);  // the 99.9% point for 23 degrees of freedom
}

}  // namespace
}  // namespace bracon
