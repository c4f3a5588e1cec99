// Who infects whom, in arrangements small enough to work out.
#include <numbers>

#include "validation/spatial_sir/sampling.hpp"

namespace bracon::sir::test {
namespace {

Parameters arrangement(const char* method, const char* kernel, const std::string& rows) {
  return defaults_with({{"method", method},
                        {"record.interval", 80.0},
                        {"step", 0.2},
                        {"population.table", table("x,y,state\n" + rows)},
                        {"infection.kernel", kernel},
                        {"infection.radius", 1.0},
                        {"movement.kind", "none"}});
}

TEST(SirPairs, InfectAtTheKernelsRate) {
  using std::numbers::pi;
  const std::vector<std::pair<const char*, double>> kernels{
      {"top-hat", 1 / pi},
      {"gaussian", std::exp(-0.32) / (2 * pi * (1 - std::exp(-8)))},
      {"exponential", std::exp(-0.8) / (2 * pi * (1 - 11 * std::exp(-10)))}};
  for (const auto& [kernel, weight] : kernels) {
    const double rate = 5 * weight;
    const double escapes_a_step = std::exp(-rate * 0.2);
    for (const auto& [method, infected] :
         {std::pair("exact", rate / (rate + 1)),
          {"stepped", (1 - escapes_a_step) / (1 - escapes_a_step * std::exp(-0.2))}}) {
      const Parameters pair =
          with(arrangement(method, kernel, "9,9,I\n9.8,9,S\n"), {{"infection.beta", 5.0}});
      expect_agreement(std::string(method) + ' ' + kernel, measure(pair, 5000), {1 + infected});
    }
  }
}

TEST(SirPairs, CreditFollowsTheForce) {
  // The first cases at 10 and 13 share the susceptible at 11. The second has one to itself at 16,
  // so it has two cases exactly when it is credited with the shared one.
  const double second = std::exp(-2) / (std::exp(-2) + std::exp(-0.5));
  for (const char* method : {"stepped", "exact"}) {
    const Parameters four =
        with(arrangement(method, "gaussian", "10,9,I\n11,9,S\n13,9,I\n16,9,S\n"),
             {{"infection.beta", 1e12}});
    const auto has_two = [](const Record& record) {
      return classes(record, "first_case_counts").size() == 3;
    };
    expect_agreement(method, measure(four, 4000, has_two), {second});
  }
}

TEST(SirPairs, ExponentialPeriodsAloneGiveGeometricOffspring) {
  // So few first cases in so many leave the susceptible all but undiminished: R0 = 0.5 and k = 1.
  const Parameters mixed = with(still_crowd(100'000, 100, 0.5), {{"infection.kernel", "global"}});
  std::vector<RunningMean> shares(4);
  for (int i = 0; i < 200; ++i) {
    std::vector<double> seen = classes(run(mixed, i), "first_case_counts");
    seen.resize(shares.size());
    for (std::size_t x = 0; x < shares.size(); ++x) shares[x].add(seen[x] / 100);
  }
  for (std::size_t x = 0; x < shares.size(); ++x) {
    expect_agreement("geometric", measured(shares[x]), {2 / std::pow(3.0, x + 1.0)});
  }
}

}  // namespace
}  // namespace bracon::sir::test
