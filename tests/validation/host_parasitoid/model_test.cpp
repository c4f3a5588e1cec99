// The host-parasitoid model against theory, reference values and a plain implementation.
#include <gtest/gtest.h>
#include <cmath>
#include <numbers>

#include "bracon/model/replicate.hpp"
#include "bracon/models/catalogue.hpp"
#include "support/layouts.hpp"
#include "support/sample.hpp"
#include "validation/host_parasitoid/plain_model.hpp"

namespace bracon {
namespace {

using namespace std::string_literals;
using support::SampleMean;

const Model& hosts_and_parasitoids() {
  static const Model model = host_parasitoid_model();
  return model;
}

Parameters setting(const Parameters::Map& changes) {
  Parameters parameters = default_parameters(hosts_and_parasitoids().description);
  for (const auto& [key, value] : changes) parameters.set(key, value);
  return parameters;
}

Parameters random_search(Parameters::Map changes) {
  changes.insert({{"host.dispersal", "uniform"s}, {"parasitoid.dispersal", "uniform"s}});
  return setting(changes);
}

// The mean and the unbiased variance of one generation's attacks.
std::pair<double, double> attack_moments(std::span<const double> classes) {
  double hosts = 0;
  double sum = 0;
  double squares = 0;
  for (std::size_t k = 0; k < classes.size(); ++k) {
    hosts += classes[k];
    sum += classes[k] * k;
    squares += classes[k] * k * k;
  }
  return {sum / hosts, (squares - sum * sum / hosts) / (hosts - 1)};
}

TEST(RandomSearch, GivesBinomialAttacks) {
  // A disc of a quarter of the arena sets the binomial well apart from the Poisson.
  const Parameters parameters = random_search({{"generations", 0L},
                                               {"host.initial", 50L},
                                               {"parasitoid.initial", 8L},
                                               {"parasitoid.area", 36.0}});
  std::array<SampleMean, 7> shares;
  for (int replicate = 0; replicate < 20'000; ++replicate) {
    const Record record = simulate(hosts_and_parasitoids(), parameters, replicate);
    const auto classes = record.distributions[0][0];
    for (std::size_t k = 0; k < shares.size(); ++k) {
      shares[k].add(k < classes.size() ? classes[k] / 50 : 0);
    }
  }
  double binomial = std::pow(0.75, 8);
  for (std::size_t k = 0; k < shares.size(); ++k) {
    EXPECT_TRUE(shares[k].agrees_with(binomial)) << k;
    binomial *= (8.0 - k) / (k + 1) / 3;
  }
}

// Given one generation, the next one's expectation is the map's, with the binomial's zero class.
TEST(RandomSearch, FollowsTheDeterministicMap) {
  for (const std::string law : {"ricker", "beverton-holt", "geometric"}) {
    for (const std::string offspring : {"poisson", "rounded"}) {
      const Parameters parameters = random_search({{"generations", 5L},
                                                   {"host.growth", law},
                                                   {"host.offspring", offspring},
                                                   {"parasitoid.brood", 2L},
                                                   {"parasitoid.area", 0.012}});
      SampleMean hosts;
      SampleMean parasitoids;
      for (int replicate = 0; replicate < 40; ++replicate) {
        const auto series = simulate(hosts_and_parasitoids(), parameters, replicate).series;
        for (std::size_t t = 0; t < 5; ++t) {
          const double h = series[0][t] / 144;
          const double escape = std::pow(1 - 0.012 / 144, series[1][t]);
          const double growth = law == "ricker"      ? std::exp(1 - h / 100)
                                : law == "geometric" ? 2
                                                     : 2 / (1 + h / 100);
          hosts.add(series[0][t + 1] / (series[0][t] * growth * escape));
          parasitoids.add(series[1][t + 1] / (2 * series[0][t] * (1 - escape)));
        }
      }
      EXPECT_TRUE(hosts.agrees_with(1)) << law << ", " << offspring;
      EXPECT_TRUE(parasitoids.agrees_with(1)) << law << ", " << offspring;
    }
  }
}

// A large population is cut into tiles, which must neither share draws nor hide competitors.
TEST(LargeArena, HasTheBirthsOfAWholeOne) {
  constexpr double hosts = 90'000;
  const Parameters::Map large{{"arena.side", 30.0},
                              {"generations", 1L},
                              {"host.initial", static_cast<std::int64_t>(hosts)},
                              {"parasitoid.initial", 0L}};
  const auto births = [](const Parameters& parameters, int replicate) {
    return simulate(hosts_and_parasitoids(), parameters, replicate).series[0][1];
  };
  SampleMean variance;  // at the capacity, births are Poisson with a mean of `hosts`
  for (int r = 0; r < 60; ++r) variance.add(std::pow(births(setting(large), r) - hosts, 2));
  EXPECT_TRUE(variance.agrees_with(hosts));

  // The mean of exp(1 - competitors / (K disc)), for a binomial number of competitors.
  const double disc = std::numbers::pi * 0.3 * 0.3;
  const double brood =
      std::numbers::e * std::pow(1 + disc / 900 * std::expm1(-1 / (100 * disc)), hosts - 1);
  SampleMean competing;
  for (int r = 0; r < 20; ++r) {
    competing.add(births(setting(large).set("host.competition_radius", 0.3), r));
  }
  EXPECT_TRUE(competing.agrees_with(hosts * brood));
}

// Hosts, parasitoids, mean attacks and variance/mean, averaged over generations 30 to 60.
using Figures = std::array<std::pair<double, double>, 4>;

void expect_reference(const Parameters& parameters, const Figures& reference, int replicates) {
  std::array<SampleMean, 4> means;
  for (int replicate = 0; replicate < replicates; ++replicate) {
    const Record record = simulate(hosts_and_parasitoids(), parameters, replicate);
    std::array<double, 4> sums{};
    for (std::size_t t = 30; t <= 60; ++t) {
      const auto [mean, variance] = attack_moments(record.distributions[0][t]);
      sums = {sums[0] + record.series[0][t], sums[1] + record.series[1][t], sums[2] + mean,
              sums[3] + variance / mean};
    }
    for (std::size_t i = 0; i < 4; ++i) means[i].add(sums[i] / 31);
  }
  for (std::size_t i = 0; i < 4; ++i) {
    EXPECT_TRUE(means[i].agrees_with(reference[i].first, reference[i].second)) << i;
    std::printf("%.5g (%.2g) against %.5g (%.2g)\n", means[i].mean(), means[i].error(),
                reference[i].first, reference[i].second);
  }
}

// From a separate implementation in NumPy, with the standard errors of its 200 replicates.
void expect_both_references(int replicates) {
  expect_reference(random_search({}),
                   {{{7299.7, 1.9}, {2839.1, 0.9}, {0.4928, 0.0002}, {0.9998, 0.0003}}},
                   replicates);
  expect_reference(setting({}), {{{8729.8, 14.5}, {2804.2, 2.9}, {0.6435, 0.0014}, {2.391, 0.015}}},
                   replicates);
}

TEST(HostParasitoid, MeetsTheReferenceValues) { expect_both_references(60); }
TEST(LongHostParasitoid, MeetsTheReferenceValues) { expect_both_references(2000); }

TEST(HostParasitoid, LocalDispersalKeepsAliveWhatRandomSearchLoses) {
  const Parameters::Map efficient{{"arena.side", 20.0},
                                  {"generations", 100L},
                                  {"host.initial", 20'000L},
                                  {"parasitoid.initial", 8000L},
                                  {"parasitoid.area", 0.07}};
  EXPECT_EQ(simulate(hosts_and_parasitoids(), random_search(efficient), 0).series[1].back(), 0);
  for (const double distance : {0.15, 0.3}) {
    const Record record = simulate(
        hosts_and_parasitoids(),
        setting(efficient).set("host.distance", distance).set("parasitoid.distance", distance), 0);
    EXPECT_GT(record.series[0].back(), 0);
    EXPECT_GT(record.series[1].back(), 0);
  }
}

std::vector<Parameters::Map> option_mixes() {
  return {{{"arena.boundary", "reflecting"s},
           {"host.dispersal", "exponential"s},
           {"parasitoid.dispersal", "fixed"s},
           {"host.competition_radius", 0.3}},
          {{"arena.boundary", "absorbing"s},
           {"host.growth", "beverton-holt"s},
           {"host.R", 4.0},
           {"host.offspring", "rounded"s},
           {"host.competition_radius", 0.2},
           {"parasitoid.dispersal", "uniform"s}},
          {{"host.growth", "geometric"s},
           {"host.dispersal", "fixed"s},
           {"parasitoid.dispersal", "exponential"s},
           {"parasitoid.brood", 2L}}};
}

// At side 30 each species starts in several tiles.
Parameters::Map in_tiles(Parameters::Map mix) {
  mix.insert({{"arena.side", 30.0}, {"host.initial", 55'000L}, {"parasitoid.initial", 45'000L}});
  mix.insert({{"parasitoid.area", 0.01}, {"generations", 3L}});
  return mix;
}

void expect_plain_model(const std::vector<Parameters::Map>& mixes, int replicates) {
  for (Parameters::Map mix : mixes) {
    mix.insert({{"arena.side", 1.5},
                {"generations", 4L},
                {"host.initial", 110L},
                {"parasitoid.initial", 45L}});
    const Parameters parameters = setting(mix);
    std::array<SampleMean, 3> ours;
    std::array<SampleMean, 3> plain;
    for (int replicate = 0; replicate < replicates; ++replicate) {
      const Record record = simulate(hosts_and_parasitoids(), parameters, replicate);
      const auto classes = record.distributions[0][record.times - 1];
      ours[0].add(record.series[0].back());
      ours[1].add(record.series[1].back());
      ours[2].add(classes.empty() ? 0 : classes[0]);
      const auto figures = support::PlainModel(parameters, replicate).run();
      for (std::size_t i = 0; i < 3; ++i) plain[i].add(figures[i]);
    }
    for (std::size_t i = 0; i < 3; ++i) {
      EXPECT_TRUE(ours[i].agrees_with(plain[i].mean(), plain[i].error()))
          << parameters.choice("arena.boundary") << ", figure " << i;
    }
  }
}

TEST(HostParasitoid, AgreesWithAPlainImplementation) { expect_plain_model(option_mixes(), 600); }
TEST(LongHostParasitoid, AgreesWithAPlainImplementation) {
  expect_plain_model(option_mixes(), 20'000);
}
TEST(HostParasitoid, AgreesWithAPlainImplementationAcrossTiles) {
  expect_plain_model({in_tiles(option_mixes().back())}, 8);
}
TEST(LongHostParasitoid, AgreesWithAPlainImplementationAcrossTiles) {
  for (const Parameters::Map& mix : option_mixes()) expect_plain_model({in_tiles(mix)}, 50);
}

std::vector<support::Cells::Place> places_in(const Snapshot& snapshot) {
  std::vector<support::Cells::Place> places;
  places.reserve(snapshot.columns[0].values.size());
  for (std::size_t i = 0; i < snapshot.columns[0].values.size(); ++i) {
    places.emplace_back(snapshot.columns[0].values[i], snapshot.columns[1].values[i]);
  }
  return places;
}

// The simulator tests distances in floats, so a parasitoid on the very circle may go either way.
TEST(HostParasitoid, CountsEveryHostsAttacksAcrossTiles) {
  for (const Parameters::Map& mix : option_mixes()) {
    const Parameters parameters =
        setting(in_tiles(mix)).set("record.snapshot_times", std::vector{2.0});
    const Record record = simulate(hosts_and_parasitoids(), parameters, 0);
    const auto hosts = places_in(record.snapshots.at(0));
    const auto parasitoids = places_in(record.snapshots.at(1));
    const double radius = std::sqrt(0.01 / std::numbers::pi);
    const bool torus = parameters.choice("arena.boundary") == "periodic";
    const support::Cells sure(parasitoids, radius * (1 - 1e-6), 30, torus);
    const support::Cells possible(parasitoids, radius * (1 + 1e-6), 30, torus);
    ASSERT_GT(std::min(hosts.size(), parasitoids.size()), 10'000U);  // still four tiles
    const std::vector<double>& attacks = record.snapshots[0].columns.at(2).values;
    for (std::size_t i = 0; i < hosts.size(); ++i) {
      ASSERT_GE(attacks[i], sure.count(hosts[i]));
      ASSERT_LE(attacks[i], possible.count(hosts[i]));
    }
  }
}

TEST(HostParasitoid, IsTheSameOnEveryLayoutAndAcrossCheckpoints) {
  for (const Parameters::Map& mix : option_mixes()) {
    const Parameters parameters =
        setting(in_tiles(mix)).set("record.snapshot_times", std::vector{3.0});
    const Record expected = simulate(hosts_and_parasitoids(), parameters, 0);
    ASSERT_EQ(expected.snapshots.size(), 2U);
    support::on_every_layout([&] {
      Replicate first(hosts_and_parasitoids(), parameters, 0, 0);
      first.advance();
      first.advance();
      std::vector<std::byte> bytes;
      Archive::saving(bytes)(first);
      Replicate resumed(hosts_and_parasitoids(), parameters, 0, 0);
      Archive::restoring(bytes)(resumed);
      while (!resumed.finished()) resumed.advance();
      EXPECT_TRUE(resumed.record() == expected);
    });
  }
}

TEST(HostParasitoid, DoublesExactlyWhileItsTilesAreCutAnew) {
  const Parameters doubling = setting({{"host.growth", "geometric"s},
                                       {"host.offspring", "rounded"s},
                                       {"host.initial", 3000L},
                                       {"parasitoid.initial", 0L},
                                       {"limits.population", 384'000L}});
  const ThreadTeam team(3);
  const Record record = simulate(hosts_and_parasitoids(), doubling, 0);
  EXPECT_EQ(record.outcome, Outcome::population_limit);
  ASSERT_EQ(record.series[0].size(), 8U);
  for (std::size_t t = 0; t < 8; ++t) {
    EXPECT_EQ(record.series[0][t], 3000 << t);
    EXPECT_EQ(record.distributions[0][t][0], 3000 << t);
  }
}

TEST(HostParasitoid, EndsAtThePopulationLimitAndGoesOnWithOneSpecies) {
  const Parameters doubling = setting({{"host.growth", "geometric"s},
                                       {"host.offspring", "rounded"s},
                                       {"host.initial", 1L},
                                       {"parasitoid.initial", 0L},
                                       {"limits.population", 16L}});
  const Record record = simulate(hosts_and_parasitoids(), doubling, 0);
  EXPECT_EQ(record.outcome, Outcome::population_limit);
  EXPECT_EQ(record.series[0], (std::vector<double>{1, 2, 4, 8, 16}));
  EXPECT_EQ(simulate(hosts_and_parasitoids(), setting({{"host.r", 100.0}}), 0).outcome,
            Outcome::population_limit);

  const Record starved = simulate(hosts_and_parasitoids(), setting({{"host.initial", 0L}}), 0);
  EXPECT_EQ(starved.outcome, Outcome::settled);
  EXPECT_EQ(starved.times, 61U);
  EXPECT_EQ(starved.series[1][1], 0);
}

}  // namespace
}  // namespace bracon
