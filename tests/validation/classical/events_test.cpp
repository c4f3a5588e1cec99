// Transitions as random events, against exact distributions and the large-size limit.
#include <gtest/gtest.h>
#include <cmath>

#include "support/final_size.hpp"
#include "validation/classical/scenario.hpp"

namespace bracon {
namespace {

Classical as_events(const std::string& name, Parameters::Map values) {
  values.emplace("method", std::string("gillespie"));
  return Classical(name, values);
}

void expect_exact_final_sizes(double system_size, int replicates) {
  const Classical outbreak = as_events("sir", {{"system_size", system_size},
                                               {"parameters.beta", 2.0 / 9 * system_size},
                                               {"parameters.gamma", 1.0},
                                               {"initial.S", 9 / system_size},
                                               {"initial.I", 1 / system_size},
                                               {"record.interval", 60.0}});
  State seen(11);
  for (int i = 0; i < replicates; ++i) {
    const Record record = outbreak.run(i);
    ASSERT_EQ(record.outcome, Outcome::settled);
    ++seen.at(std::lround(record.series[2].back() * system_size));
  }
  const State exact = final_size_law(10, 2.0 / 9);
  double chi_square = 0;
  for (int size = 1; size <= 10; ++size) {
    chi_square += std::pow(seen[size] - replicates * exact[size], 2) / (replicates * exact[size]);
  }
  EXPECT_LT(chi_square, 27.88);  // the 99.9% point with 9 degrees of freedom
  testing::Test::RecordProperty("chi_square", testing::PrintToString(chi_square));
}

TEST(Events, MeetTheExactFinalSizeDistribution) { expect_exact_final_sizes(1, 40'000); }
TEST(Events, MeetItInDensities) { expect_exact_final_sizes(10, 10'000); }
TEST(LongEvents, MeetTheExactFinalSizeDistribution) { expect_exact_final_sizes(1, 2'000'000); }

TEST(Events, HaveTheMeanOfTheEquationsInALargeSystem) {
  for (const char* name :
       {"sir", "sirs", "sir-vital", "two-sex-sis", "lotka-volterra", "rosenzweig-macarthur"}) {
    const Parameters::Map times{{"duration", 4.0}, {"record.interval", 4.0}};
    const Record equations = Classical(name, times).run();
    Classical events = as_events(name, times);
    events.parameters.set("system_size", 50 * events.parameters.real("system_size"));
    constexpr int replicates = 30;
    double sum = 0;
    double squares = 0;
    for (int i = 0; i < replicates; ++i) {
      const double error = events.run(i).series[1].back() - equations.series[1].back();
      sum += error;
      squares += error * error;
    }
    const double variance = (squares - sum * sum / replicates) / (replicates - 1);
    // The 99.9% point of Student's t with 29 degrees of freedom.
    EXPECT_LT(std::abs(sum) / std::sqrt(replicates * variance), 3.66) << name;
  }
}

TEST(Events, DoNotDependOnWhenTheyAreRecorded) {
  EXPECT_EQ(as_events("sirs", {{"record.interval", 0.5}}).run().series[0].back(),
            as_events("sirs", {{"record.interval", 100.0}}).run().series[0].back());
}

TEST(Events, EndAtThePopulationLimit) {
  const Record record =
      as_events("lotka-volterra", {{"initial.P", 0.0}, {"limits.population", std::int64_t{5000}}})
          .run();
  EXPECT_EQ(record.outcome, Outcome::population_limit);
  EXPECT_LE(record.series[0].back(), 5000);
}

}  // namespace
}  // namespace bracon
