// The vector samplers against Boost.Random's, which draw from another engine.
#include <gtest/gtest.h>
#include <boost/random/exponential_distribution.hpp>
#include <boost/random/normal_distribution.hpp>
#include <boost/random/poisson_distribution.hpp>
#include <cmath>
#include <numbers>
#include <random>

#include "bracon/random/count_sampler.hpp"
#include "bracon/space/birth.hpp"
#include "bracon/space/dispersal.hpp"
#include "support/sample.hpp"

namespace bracon {
namespace {

using std::numbers::pi;
using support::same_frequencies;

constexpr std::size_t sample_size = 2'000'000;

void tally(std::vector<double>& classes, double value) {
  const auto k = static_cast<std::size_t>(value);
  if (classes.size() <= k) classes.resize(k + 1);
  ++classes[k];
}

TEST(Samplers, PoissonAgreesWithBoost) {
  std::mt19937_64 engine(1);
  for (const double mean : {0.02, 1.6, 12.0, 400.0}) {
    Counts counts;
    CountSampler::poisson(mean).draw(sample_size, Stream(1), counts);
    boost::random::poisson_distribution<> poisson(mean);
    std::vector<double> expected;
    for (std::size_t i = 0; i < sample_size; ++i) tally(expected, poisson(engine));
    EXPECT_TRUE(same_frequencies(frequencies(counts), expected)) << mean;
  }
}

// Beyond any sample: the words that stand for each number are counted.
TEST(Samplers, PoissonTailsAreRightToOneWord) {
  for (const double mean : {0.02, 1.6, 400.0, 1e5}) {
    const CountSampler sampler = CountSampler::poisson(mean);
    long double cumulative = 0;
    for (std::uint32_t k = 0; k < mean + 10 * std::sqrt(mean) + 20; ++k) {
      cumulative += std::exp(k * std::log(mean + 0.0L) - mean - std::lgamma(k + 1.0L));
      const long double words = cumulative * 0x1p32L;
      if (words >= 2) {
        ASSERT_LE(sampler(static_cast<std::uint32_t>(words - 2)), k);
      }
      if (words + 1 < 0x1p32L) {
        ASSERT_GT(sampler(static_cast<std::uint32_t>(words + 1)), k);
      }
    }
  }
}

// Flights of mean length 1, by length (in classes of 0.5), direction, both at once, and each axis.
struct FlightClasses {
  std::vector<double> length, angle, both, along_x, along_y;
  support::SampleMean mean_length;

  void add(double x, double y) {
    mean_length.add(std::hypot(x, y));
    tally(length, 2 * std::hypot(x, y) + 0.5);
    tally(angle, (std::atan2(y, x) + pi) * 4);
    tally(both, std::floor(2 * std::hypot(x, y) + 0.5) * 8 + (std::atan2(y, x) + pi) * 4 / pi);
    tally(along_x, 2 * x + 50.3);
    tally(along_y, 2 * y + 50.3);
  }
};

TEST(Samplers, FlightsAgreeWithBoost) {
  std::mt19937_64 engine(2);
  boost::random::normal_distribution<> normal(0, std::sqrt(2 / pi));
  boost::random::exponential_distribution<> exponential;
  std::uniform_real_distribution<> angle(0, 2 * pi);
  const Arena arena(64);
  for (const std::string kernel : {"gaussian", "exponential", "fixed"}) {
    Population population(arena);
    for (std::size_t i = 0; i < sample_size; ++i) population.add(arena.point(32, 32));
    disperse(population, Flight::named(kernel, 1), Stream(2));
    FlightClasses ours;
    FlightClasses boosts;
    for (std::size_t i = 0; i < sample_size; ++i) {
      ours.add(arena.length(population[i].x) - 32, arena.length(population[i].y) - 32);
      if (kernel == "gaussian") {
        const double x = normal(engine);
        boosts.add(x, normal(engine));
      } else {
        const double length = kernel == "fixed" ? 1 : exponential(engine);
        const double heading = angle(engine);
        boosts.add(length * std::cos(heading), length * std::sin(heading));
      }
    }
    SCOPED_TRACE(kernel);
    EXPECT_TRUE(ours.mean_length.agrees_with(1, 1e-7));  // a float's rounding
    EXPECT_TRUE(same_frequencies(ours.length, boosts.length));
    EXPECT_TRUE(same_frequencies(ours.angle, boosts.angle));
    EXPECT_TRUE(same_frequencies(ours.both, boosts.both));
    EXPECT_TRUE(same_frequencies(ours.along_x, boosts.along_x));
    EXPECT_TRUE(same_frequencies(ours.along_y, boosts.along_y));
  }
}

// Beyond a comparison of samples: each length is the exact quantile of its word, the longest too.
TEST(Samplers, FlightLengthsAreTheQuantilesOfTheirWords) {
  const Arena arena(64);
  const Stream random(3);
  for (const std::string kernel : {"gaussian", "exponential"}) {
    Population population(arena);
    population.resize(sample_size);
    std::fill(population.x().begin(), population.x().end(), 0);
    std::fill(population.y().begin(), population.y().end(), 0);
    disperse(population, Flight::named(kernel, 1), random);
    std::vector<std::uint32_t> words(sample_size);
    random.fill(words);
    for (std::size_t i = 0; i < sample_size; ++i) {
      const double tail = ((words[i] >> 1) + 0.5) * 0x1p-31;
      const double length = arena.distance({}, population[i]);
      const double exponent = kernel == "gaussian" ? length * length * pi / 4 : length;
      ASSERT_NEAR(exponent, -std::log(tail), 2e-7 + 2e-6 * exponent);
    }
  }
}

}  // namespace
}  // namespace bracon
