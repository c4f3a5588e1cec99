#include "validation/reactions/written.hpp"

namespace bracon {
namespace {

constexpr Method leaping = Method::tau_leaping;
constexpr std::uint64_t far_fewer_steps_than_events = 200'000;

TEST(Leaps, GrowAtTheRightRate) {
  // A leap of 5% leaves out 0.05^2 / 6 of the growth. Leaps of the first order would be 2.5% short.
  const Written model({"X"}, {"X -> 2 X at 2 * X", "X -> nothing at X"});
  const double growth = std::exp(2);
  expect_moments(model.sample({1e5}, 2, 0, 4000, leaping, far_fewer_steps_than_events),
                 1e5 * growth, 3e5 * growth * (growth - 1), 2 * 0.05 * 0.05 / 6);
}

TEST(Leaps, KeepThePoissonVarianceAtAnEquilibrium) {
  for (const double mean : {1e4, 1e12}) {
    const Written model({"X"}, {"nothing -> X at p", "X -> nothing at X"});
    expect_moments(model.sample({mean, 0, mean}, 5, 0, 4000, leaping, far_fewer_steps_than_events),
                   mean, mean);
  }
}

TEST(Leaps, FollowSeasonsAndPulses) {
  const Written model({"X"},
                      {"nothing -> X at 1e5 * (10 + sin(9 * t)) + 1e8 * (t > 2 and t < 2.01)"});
  const double mean = 1e5 * (30 + (1 - std::cos(27)) / 9) + 1e6;
  expect_moments(model.sample({0}, 3, 0, 1000, leaping, far_fewer_steps_than_events), mean, mean);
}

TEST(Leaps, LeaveSmallClassesTheirChances) {
  // Beside a large class that keeps the leaps going.
  const Written model({"X", "Y"}, {"X -> 2 X at 2e-6 * X * Y", "X -> nothing at X",
                                   "nothing -> Y at 1e6", "Y -> nothing at Y"});
  const double growth = std::exp(1.5);
  const Amounts lines = model.sample({1, 1e6}, 1.5, 0, 8000, leaping, far_fewer_steps_than_events);
  expect_share_of_zeros(lines, (growth - 1) / (2 * growth - 1));
  expect_moments(lines, growth, 3 * growth * (growth - 1));
}

void expect_as_exact(const Written& model, const Amounts& initial, double until,
                     std::size_t variable, int replicates) {
  const Moments exact(model.sample(initial, until, variable, replicates));
  const Moments leapt(model.sample(initial, until, variable, replicates, leaping));
  EXPECT_NEAR(leapt.mean, exact.mean, 4 * std::hypot(leapt.mean_error, exact.mean_error));
  EXPECT_NEAR(leapt.variance, exact.variance,
              4 * std::hypot(leapt.variance_error, exact.variance_error));
}

void expect_epidemic_and_logistic_as_exact(int replicates) {
  const Written epidemic({"S", "I", "R"}, {"S -> I at 2 * S * I / (S + I + R)", "I -> R at I"});
  expect_as_exact(epidemic, {30'000, 30, 0}, 7, 1, replicates);
  expect_as_exact(epidemic, {30'000, 30, 0}, 100, 2, replicates);
  const Written logistic({"N"}, {"N -> 2 N at 5 * N * (1 - N / 2e4)", "N -> nothing at N"});
  expect_as_exact(logistic, {1000}, 2, 0, replicates);
}

TEST(Leaps, AgreeWithTheExactMethod) { expect_epidemic_and_logistic_as_exact(200); }
TEST(LongLeaps, AgreeWithTheExactMethod) { expect_epidemic_and_logistic_as_exact(20'000); }

}  // namespace
}  // namespace bracon
