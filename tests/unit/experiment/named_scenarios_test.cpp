#include <gtest/gtest.h>

#include "bracon/experiment/experiment.hpp"

namespace bracon {
namespace {

using Texts = std::vector<std::string>;

Experiment named_toy(const std::string& text, const Texts& settings = {}) {
  static const Catalogue catalogue{
      {.description = {
           .name = "toy",
           .parameters = {Parameter::real("a.x", 1, any_number, ""),
                          Parameter::integer("a.n", 1, any_number, ""),
                          Parameter::real("a.area", 4, positive, "").unless("a.side"),
                          Parameter::real("a.side", {}, positive, ""),
                          Parameter::choice("b.law", {"one", "two"}, ""),
                          Parameter::real("b.y", 2, positive, "").only_when("b.law", {"two"}),
                          Parameter::file("b.table", "")}}}};
  return Experiment::parse("model = 'toy'\n" + text, "toy.toml", catalogue, settings);
}

/// Each scenario as "name: values of the keys that differ", with "-" for an absent one.
Texts scenario_lines(const Experiment& experiment) {
  Texts lines;
  for (std::uint64_t i = 0; i < experiment.scenario_count(); ++i) {
    const Parameters scenario = experiment.scenario(i);
    std::string line = experiment.scenario_name(i) + ":";
    for (const Parameter& key : experiment.swept()) {
      line += " " + (scenario.has(key.key) ? value_text(key, scenario.values().at(key.key)) : "-");
    }
    lines.push_back(line);
  }
  return lines;
}

Texts keys_of(const std::vector<Parameter>& parameters) {
  Texts keys;
  keys.reserve(parameters.size());
  for (const Parameter& parameter : parameters) keys.push_back(parameter.key);
  return keys;
}

const std::string two_names = "a.x = 3\n[scenarios.z]\n[scenarios.b]\na.x = 5\n";

TEST(NamedScenarios, RunInTheOrderWrittenAtEveryPointAndVarySlowest) {
  const Experiment experiment = named_toy(
      two_names + "[sweep]\nseed = [7, 8]\n[design]\nkind = 'sobol'\ncount = 2\na.n = [10, 20]");
  EXPECT_EQ(scenario_lines(experiment),
            (Texts{"z: 3.0 10 7", "z: 3.0 10 8", "z: 3.0 20 7", "z: 3.0 20 8", "b: 5.0 10 7",
                   "b: 5.0 10 8", "b: 5.0 20 7", "b: 5.0 20 8"}));
  EXPECT_EQ(experiment.names(), (Texts{"z", "b"}));
  EXPECT_EQ(experiment.sweep_size(), 4U);
  EXPECT_EQ(keys_of(experiment.sweep_keys()), (Texts{"a.n", "seed"}));
  EXPECT_EQ(keys_of(experiment.swept()), (Texts{"a.x", "a.n", "seed"}));
  EXPECT_TRUE(experiment.warnings().empty());
}

TEST(NamedScenarios, AreAbsentFromAPlainSweep) {
  const Experiment experiment = named_toy("[scenarios]\n[sweep]\na.n = [1, 2]");
  EXPECT_TRUE(experiment.names().empty());
  EXPECT_EQ(scenario_lines(experiment), (Texts{": 1", ": 2"}));
}

TEST(NamedScenarios, MayBeWrittenInAnyFormOfToml) {
  for (const char* text : {"[scenarios.z]\n'a.x' = 2\n[scenarios.b]\na = { x = 3 }",
                           "[scenarios.z.a]\nx = 2\n[scenarios.b.a]\nx = 3\n[scenarios.z]",
                           "[scenarios.z]\n[scenarios.b]\na.x = 3\n[scenarios.z.a]\nx = 2",
                           "[scenarios]\nz.a.x = 2\nb = { 'a.x' = 3 }",
                           "scenarios = { z = { a.x = 2 }, b = { a.x = 3 } }",
                           "'scenarios.z.a.x' = 2\n['scenarios.b']\na.x = 3"}) {
    EXPECT_EQ(scenario_lines(named_toy(text)), (Texts{"z: 2.0", "b: 3.0"})) << text;
  }
}

TEST(NamedScenarios, AKeyReplacesTheOneThatSaysTheSameThing) {
  const std::string tables = "[scenarios.p]\n[scenarios.q]\na.side = 3\n[scenarios.r]\na.area = 7";
  EXPECT_EQ(scenario_lines(named_toy("a.area = 5\n" + tables)),
            (Texts{"p: 5.0 -", "q: - 3.0", "r: 7.0 -"}));
  EXPECT_EQ(scenario_lines(named_toy("a.side = 5\n" + tables)),
            (Texts{"p: - 5.0", "q: - 3.0", "r: 7.0 -"}));
}

TEST(NamedScenarios, HaveTheirOwnReplicatesAndLength) {
  const Experiment experiment = named_toy(
      "replicates = 2\ngenerations = 3\n[scenarios.p]\n[scenarios.q]\nreplicates = 5\n"
      "generations = 9\n[sweep]\na.n = [1, 2]");
  EXPECT_EQ(experiment.task_count(), 14U);
  EXPECT_EQ(experiment.replicates(), 5U);
  EXPECT_EQ(experiment.replicates(1), 2U);
  EXPECT_EQ(experiment.replicates(2), 5U);
  EXPECT_EQ(experiment.times().size(), 10U);
  EXPECT_EQ(named_toy(two_names + "[sweep]\nreplicates = [4, 6]").replicates(2), 4U);
}

TEST(NamedScenarios, FollowSettings) {
  const auto with = [](const Texts& settings) {
    return scenario_lines(named_toy(two_names, settings));
  };
  EXPECT_EQ(with({"scenarios.b.a.x=6"}), (Texts{"z: 3.0", "b: 6.0"}));
  EXPECT_EQ(with({"a.x=[8,9]"}), (Texts{"z: 8.0", "z: 9.0", "b: 8.0", "b: 9.0"}));
  EXPECT_EQ(with({"a.x=8", "scenarios.z.a.x=9"}), (Texts{"z: 9.0", "b: 8.0"}));
  EXPECT_EQ(with({"scenarios.new.a.x=0"}), (Texts{"z: 3.0", "b: 5.0", "new: 0.0"}));
  EXPECT_EQ(with({"scenarios.b={a.n=2}"}), (Texts{"z: 1", "b: 2"}));
  EXPECT_EQ(with({"scenarios={}"}), (Texts{":"}));
  EXPECT_EQ(with({"scenarios.b={a.area=2}", "scenarios.b.a.side=3"}),
            (Texts{"z: 4.0 -", "b: - 3.0"}));
  EXPECT_EQ(with({"scenarios.b={a.area=2}", "a.side=3"}), (Texts{"z:", "b:"}));
  EXPECT_EQ(scenario_lines(named_toy("[scenarios.v1]\n[scenarios.'v1.5']",
                                     {"scenarios.\"v1.5\".a.n=2", "scenarios.v1.a.n=3"})),
            (Texts{"v1: 3", "v1.5: 2"}));
}

TEST(NamedScenarios, StoredTextGivesTheSameExperiment) {
  for (const char* text :
       {"[scenarios.only]", "[scenarios.p]\n[scenarios.q]\nb.law = 'two'\n[sweep]\na.n = [1, 2]",
        "b.law = 'two'\n[scenarios.p]\nb.law = 'one'\nb.y = 3\n[scenarios.q]\nb.law = 'one'",
        "[scenarios.p]\na.side = 2\n[scenarios.q]\nseed = 18446744073709551615",
        "a.side = 2\n[scenarios.p]\na.area = 3\n[scenarios.q]",
        "[scenarios.'\u00e9t\u00e9 \"r = 0.5\" #\\']\nb.table = { name = 't', text = 'x' }"}) {
    const Experiment first = named_toy(text);
    const Experiment second = Experiment::parse(first.text(), "stored", {first.model()});
    EXPECT_EQ(second.text(), first.text());
    EXPECT_EQ(second.names(), first.names());
    EXPECT_TRUE(differences(first, second).empty()) << text;
    ASSERT_EQ(second.scenario_count(), first.scenario_count());
    for (std::uint64_t i = 0; i < first.scenario_count(); ++i) {
      EXPECT_TRUE(second.scenario(i).values() == first.scenario(i).values()) << text;
    }
  }
}

TEST(NamedScenarios, DifferByTheirNamesAndValuesHoweverWritten) {
  const auto changed = [](const std::string& after) {
    std::string text;
    for (const Difference& found : differences(named_toy(two_names), named_toy(after))) {
      text += found.message + (found.only_count ? " (count);" : ";");
    }
    return text;
  };
  EXPECT_EQ(changed("a.x = 5\n[scenarios.z]\na.x = 3\n[scenarios.b]\na.n = 1"), "");
  EXPECT_EQ(changed("a.x = 4\n[scenarios.z]\n[scenarios.b]\na.x = 5"),
            "a.x in the scenario \"z\" was 3.0 and is now 4.0;");
  EXPECT_EQ(changed("a.n = 2\n" + two_names), "a.n was 1 and is now 2;");
  EXPECT_EQ(changed(two_names + "replicates = 2"),
            "replicates in the scenario \"b\" was 1 and is now 2 (count);");
  EXPECT_EQ(changed(two_names + "[scenarios.c]"), "the scenario \"c\" is new;");
  EXPECT_EQ(changed("a.x = 3\n[scenarios.z]"), "the scenario \"b\" is gone;");
  EXPECT_EQ(changed("a.x = 3\n[scenarios.b]\na.x = 5\n[scenarios.z]"),
            "the scenario \"b\" stands where \"z\" stood;");
}

TEST(NamedScenarios, GiveWayToAModelsOwnKeysOfThatName) {
  const Catalogue models{
      {.description = {.name = "m",
                       .parameters = {Parameter::integer("scenarios.count", 1, positive, "")}}}};
  const Experiment experiment =
      Experiment::parse("model = 'm'\n[scenarios]\ncount = 3", "m.toml", models);
  EXPECT_EQ(experiment.scenario(0).integer("scenarios.count"), 3);
  EXPECT_TRUE(experiment.names().empty());
}

}  // namespace
}  // namespace bracon
