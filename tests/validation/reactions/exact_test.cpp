#include <numbers>

#include "validation/reactions/written.hpp"

namespace bracon {
namespace {

TEST(ExactReactions, MeetTheStochasticTestSuite) {  // DSMTS 00001 and 00030
  const Written births({"X"}, {"X -> 2 X at 0.1 * X", "X -> nothing at 0.11 * X"});
  expect_moments(births.sample({100}, 50, 0, 5000), 60.653, 22.387 * 22.387);
  const Written dimers({"P", "P2"},
                       {"2 P -> P2 at 0.001 * P * (P - 1) / 2", "P2 -> 2 P at 0.01 * P2"});
  expect_moments(dimers.sample({100, 0}, 10, 0, 20'000), 52.2143, 5.5118 * 5.5118);
  expect_moments(dimers.sample({100, 0}, 50, 0, 20'000), 28.5423, 4.7893 * 4.7893);
}

// Every rate afresh at every event, from the same random numbers.
Amounts plain_direct_method(const Written& model, Amounts inputs, double until, Engine random) {
  Amounts rates(model.changes.size());
  for (double time = 0;;) {
    model.rates(inputs, rates);
    double total = 0;
    for (const double rate : rates) total += rate;
    time += random.exponential() / total;
    if (time > until) return inputs;
    std::size_t chosen = 0;
    for (double rest = random.uniform() * total; rest > rates[chosen];) rest -= rates[chosen++];
    for (const auto& change : model.changes[chosen]) inputs[change.variable] += change.amount;
  }
}

TEST(ExactReactions, FollowAPlainImplementationOnRandomNetworks) {
  const std::string forms[] = {"A -> B at 0.7 * A",
                               "A + B -> C at 0.01 * A * B",
                               "nothing -> A + 2 B at p",
                               "2 A -> B at A * (A - 1) / 40",
                               "A + B + C -> A at 1e-4 * A * B * C",
                               "A -> B at p * A * B / (1 + A + B + C)",
                               "A -> nothing at A^2 / (9 + B^2)",
                               "A -> C at A * max(0, 2 * (B - C) - (3 - A)) / 50",
                               "A -> 2 A at ifelse(B > 20, 0, A * exp(-A / 9))"};
  Engine random(Stream(1));
  for (std::uint64_t trial = 0; trial < 150; ++trial) {
    std::vector<std::string> names(3 + random.below(trial % 3 == 1 ? 2 : 30));
    Amounts inputs;
    for (std::string& name : names) {
      name = "x" + std::to_string(inputs.size());
      inputs.push_back(static_cast<double>(random.below(40)));
    }
    inputs.insert(inputs.end(), {0, 2.5});
    // Large, small and by mass action, or in between.
    std::vector<std::string> rules(1 + random.below(std::array{600, 8, 20}[trial % 3]));
    for (std::string& rule : rules) {
      const std::size_t first = random.below(names.size());
      for (const char c : forms[random.below(trial % 3 == 1 ? 4 : std::size(forms))]) {
        rule += c >= 'A' && c <= 'C' ? names[(first + c - 'A') % names.size()] : std::string(1, c);
      }
    }
    const Written model(names, rules);
    const double until = 20.0 / static_cast<double>(rules.size());
    ReactionPath path = model.start(inputs, trial);
    ASSERT_EQ(path.advance(until, 1'000'000), Progress::arrived);
    Amounts plain = plain_direct_method(model, inputs, until, Engine(Stream(17)[trial]("events")));
    plain[names.size()] = until;
    ASSERT_EQ(counts_of(path.now()), plain) << trial;
  }
}

TEST(SeasonalReactions, ArriveInPoissonNumbers) {
  const std::pair<const char*, double> integrals[] = {
      {"3 * (1 + sin(t))", 3 * (11 - std::cos(10))},
      {"ifelse(t > 7 and t < 7.001, 4000, 0)", 4},
      {"300 * exp(-(100 * (t - 6))^2)", 3 * std::sqrt(std::numbers::pi)},
      {"abs(sin(t)) + sin(t)", 6 - 2 * std::cos(3 * std::numbers::pi)},
      {"t - floor(t)", 5},
      {"sqrt(10 - t)", 2 * std::pow(10, 1.5) / 3},
      {"1 / (t + 1e-6)", std::log(1e7)}};
  for (const auto& [rate, mean] : integrals) {
    SCOPED_TRACE(rate);
    const Written model({"X"}, {std::string("nothing -> X at ") + rate});
    expect_moments(model.sample({0}, 10, 0, 3000, Method::exact, 5000), mean, mean);
  }
}

TEST(SeasonalReactions, GrowAndDieOutAsKendallFound) {
  // With births at b(t) and deaths at 1, let m = exp of the integral of b - 1, and w the integral
  // of 1 / m. A line has died out with probability w / (1 + w), and its variance is m^2 (1 + 2w) -
  // m.
  const auto m = [](double t) { return std::exp(0.5 * t + 1.5 * std::sin(3 * t) / 3); };
  double w = 0;
  for (int i = 0; i < 40'000; ++i) w += 1e-4 / m((i + 0.5) * 1e-4);
  const Written model({"X"}, {"X -> 2 X at 1.5 * (1 + cos(3 * t)) * X", "X -> nothing at X"});
  const Amounts lines = model.sample({1}, 4, 0, 40'000);
  expect_share_of_zeros(lines, w / (1 + w));
  expect_moments(lines, m(4), m(4) * m(4) * (1 + 2 * w) - m(4));
}

TEST(SeasonalReactions, MayMixTheTimeWithCounts) {
  // Each of the first two individuals arrives at rate 1, once t has passed the number so far.
  const Written model({"X"}, {"nothing -> X at t > X"});
  const Amounts counts = model.sample({0}, 2, 0, 20'000);
  expect_share_of_zeros(counts, std::exp(-2));
  const double one = (1 - std::exp(-1)) * std::exp(-1) + std::exp(-2);
  const double two = 1 - one - std::exp(-2);
  expect_moments(counts, one + 2 * two, one + 4 * two - std::pow(one + 2 * two, 2));
}

}  // namespace
}  // namespace bracon
