// What must hold for every classical model.
#include <gtest/gtest.h>
#include <cmath>

#include "validation/classical/scenario.hpp"

namespace bracon {
namespace {

// Each coefficient at between a third of its default and three times it.
Parameters shaken(const Description& description, Engine& engine) {
  Parameters parameters = default_parameters(description);
  for (const Parameter& key : description.parameters) {
    if (!key.key.starts_with("parameters.") || key.type != Parameter::Type::real) continue;
    if (!key.fallback && engine.below(2) == 0) continue;
    const double usual = key.fallback ? std::get<double>(*key.fallback) : 50;
    const double value = (usual == 0 ? 0.2 : usual) * std::pow(3, 2 * engine.uniform() - 1);
    parameters.set(key.key, std::min(value, key.range.high));
  }
  return parameters;
}

TEST(Catalogue, ClosedFormsAreEquilibriaAndASearchFindsNoOthers) {
  Engine engine(Stream(1));
  int searched = 0;
  for (const Model& model : classical_models()) {
    const Equations& equations = *model.description.equations;
    for (int trial = 0; trial < 20; ++trial) {
      SCOPED_TRACE(model.description.name + " " + std::to_string(trial));
      const Parameters parameters = shaken(model.description, engine);
      const System system = equations.system(parameters);
      const std::vector<Equilibrium> known = equilibria_of(equations, parameters);
      for (const Equilibrium& one : known) {
        const State image = system.at(one.state);
        const double size = *std::max_element(one.state.begin(), one.state.end());
        for (std::size_t i = 0; i < image.size(); ++i) {
          EXPECT_NEAR(image[i], system.kind == System::Kind::map ? one.state[i] : 0, 1e-11 * size);
        }
      }
      if (model.description.name == "sir") continue;  // its equilibria form a line
      for (const FixedPoint& found : find_fixed_points(system, equations.initial(parameters))) {
        ++searched;
        EXPECT_TRUE(std::any_of(known.begin(), known.end(), [&](const Equilibrium& one) {
          return same_state(one.state, found.state);
        })) << testing::PrintToString(found.state);
      }
    }
  }
  EXPECT_GT(searched, 600);
}

Record resumed_at_every_step(const Classical& scenario) {
  std::vector<std::byte> saved;
  for (;;) {
    Replicate run(scenario.model, scenario.parameters, 0, 0);
    if (!saved.empty()) {
      Archive restoring = Archive::restoring(saved);
      run.state(restoring);
    }
    run.advance();
    if (run.finished()) return run.take_record();
    saved.clear();
    Archive saving = Archive::saving(saved);
    run.state(saving);
  }
}

TEST(Catalogue, EveryModelCompletesAndResumesIdentically) {
  const std::vector<Model> models = classical_models();
  EXPECT_EQ(models.size(), 21U);
  for (const Model& model : models) {
    SCOPED_TRACE(model.description.name);
    Classical scenario(model.description.name, {{"record.snapshot_every", 0.0}});
    EXPECT_TRUE(model.description.check(scenario.parameters).empty());
    EXPECT_EQ(scenario.run().outcome, Outcome::completed);
    if (scenario.parameters.has("duration")) {
      scenario.parameters.set("record.interval", scenario.parameters.real("duration") / 20);
    }
    const Record record = scenario.run();
    EXPECT_TRUE(record == resumed_at_every_step(scenario));
    if (!scenario.parameters.has("method")) continue;
    scenario.parameters.set("method", std::string("gillespie"));
    EXPECT_TRUE(scenario.run() == resumed_at_every_step(scenario));
  }
}

TEST(Catalogue, ResumesIdenticallyBetweenRecords) {
  for (const Classical& scenario :
       {Classical("mackey-glass", {{"duration", 3e4}, {"record.interval", 3e4}}),
        Classical("sir", {{"parameters.beta", 1e3}, {"record.interval", 60.0}}),
        Classical("fisher-kpp", {{"step", 1e-3}, {"record.interval", 50.0}}),
        Classical("sirs", {{"method", std::string("gillespie")},
                           {"system_size", 50.0},
                           {"record.interval", 400.0}})}) {
    EXPECT_EQ(scenario.run().times, 2U) << scenario.model.description.name;
    EXPECT_TRUE(scenario.run() == resumed_at_every_step(scenario));
  }
}

}  // namespace
}  // namespace bracon
