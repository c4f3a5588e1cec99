// The reader's side of a model that is written in the experiment, shown on a toy: every key of
// [initial] is a series, and `words` are its rules.
#include <gtest/gtest.h>

#include "bracon/core/error.hpp"
#include "bracon/experiment/experiment.hpp"
#include "bracon/model/written.hpp"

namespace bracon {
namespace {

void declare_toy(Description& description, const WrittenKeys& keys) {
  description.parameters.push_back(Parameter::texts("words", {}, ""));
  for (const WrittenKey& key : keys.keys) {
    if (!key.key.starts_with("initial.")) continue;
    description.parameters.push_back(key.form == WrittenKey::Form::text
                                         ? Parameter::text(key.key, "")
                                         : Parameter::real(key.key, {}, any_number, ""));
  }
}

Model make_toy(Description description, const WrittenKeys& keys,
               const std::vector<WrittenVersion>& versions, std::vector<std::string>& warnings) {
  for (const std::string& name : keys.names_in("initial")) description.series.push_back({name});
  for (const WrittenVersion& version : versions) {
    const std::vector<std::string> words = version.values.texts("words");
    for (std::size_t i = 0; i < words.size(); ++i) {
      if (words[i] == "bad") version.refuse("words", i, "a bad word");
    }
    warnings.push_back("version " + version.scenario);
  }
  description.scenario_values = [find = version_finder(description, versions)](const auto& p) {
    return ScenarioValues{{"version", static_cast<double>(find(p))}};
  };
  return {description};
}

Experiment written_toy(const std::string& text, const std::vector<std::string>& settings = {}) {
  const Model model{.description = {.name = "toy"},
                    .written = std::make_shared<WrittenModel>(WrittenModel{declare_toy, make_toy})};
  const std::string start = text.starts_with("model") ? "" : "model = 'toy'\n";
  return Experiment::parse(start + text, "toy.toml", {model}, settings);
}

std::string toy_error(const std::string& text, const std::vector<std::string>& settings = {}) {
  try {
    written_toy(text, settings);
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

std::string toy_series(const Experiment& experiment) {
  std::string names;
  for (const Quantity& series : experiment.model().description.series) names += series.name + " ";
  return names;
}

TEST(WrittenModel, KeepsItsKeysInOrderThroughSweepsSettingsAndStorage) {
  const Experiment experiment = written_toy(
      "words = ['a', '''b\n   c''']\n[sweep]\n'initial.new' = [1, 2]\n"
      "'initial.β' = { from = 1, to = 2, count = 2 }\n[initial]\nz = 1\nβ = 2\nR₀ = 'z + 1'\n",
      {"initial.z=[3, 4]", "initial.β.count=3"});
  EXPECT_EQ(toy_series(experiment), "z β R₀ new ");
  EXPECT_EQ(experiment.scenario_count(), 12U);
  EXPECT_EQ(experiment.scenario(0).texts("words"), (std::vector<std::string>{"a", "b c"}));
  const Experiment again = written_toy(experiment.text());
  EXPECT_EQ(again.text(), experiment.text());
  EXPECT_TRUE(differences(experiment, again).empty());
}

TEST(WrittenModel, ScenariosThatChangeATextHaveAVersionOfTheirOwn) {
  const Experiment experiment = written_toy(
      "words = ['a']\ninitial.x = 1\n[scenarios.first]\n[scenarios.second]\nwords = []\n"
      "[scenarios.third]\ninitial.x = 2\n");
  EXPECT_EQ(experiment.warnings(), (std::vector<std::string>{"version first", "version second"}));
  const auto& values = experiment.model().description.scenario_values;
  for (const std::uint64_t i : {0, 1, 2}) {
    EXPECT_EQ(values(experiment.scenario(i)).at("version"), i == 1 ? 1 : 0);
  }
}

TEST(WrittenModel, AMistakeIsPlacedAtItsOwnLine) {
  EXPECT_EQ(toy_error("words = [\n'a',\n'bad',\n]"), "toy.toml:4: a bad word");
  EXPECT_EQ(toy_error("words = ['a']\n[scenarios.b]\nwords = ['bad']"), "toy.toml:4: a bad word");
  EXPECT_EQ(toy_error("words = ['a']", {"words=['bad']"}), "--set words=['bad']: a bad word");
  EXPECT_NE(toy_error("[sweep]\nwords = [['a'], ['b']]").find("cannot be swept"),
            std::string::npos);
}

TEST(WrittenModel, DifferencesNameTheRuleTheKeyOrTheOrder) {
  const Experiment before = written_toy("words = ['a', 'b']\n[initial]\nx = 1\ny = 2");
  const auto change = [&](const std::string& text) {
    return differences(before, written_toy(text)).at(0).message;
  };
  EXPECT_EQ(change("words = ['a', 'c']\n[initial]\nx = 1\ny = 2"),
            "in words, \"c\" stands where \"b\" stood");
  EXPECT_EQ(change("words = ['a', 'b']\n[initial]\nx = 1"),
            "initial.y was 2.0 and is now not given");
  EXPECT_EQ(change("words = ['a', 'b']\n[initial]\ny = 2\nx = 1"),
            "the series \"y\" stands where \"x\" stood");
}

}  // namespace
}  // namespace bracon
