// Comparisons of made-up replicates, whose true differences are known exactly.
#include <algorithm>
#include <numbers>
#include <vector>

#include "bracon/random/stream.hpp"
#include "bracon/stats/replicated_counts.hpp"
#include "study/compare/measure_difference.hpp"
#include "validation/compare/rates.hpp"

namespace bracon::validation {
namespace {

double standard_normal(Engine& engine) {
  return std::sqrt(2 * engine.exponential()) * std::cos(2 * std::numbers::pi * engine.uniform());
}

double below(double z) { return std::erfc(-z / std::numbers::sqrt2) / 2; }

struct Layout {
  std::size_t first;
  std::size_t second;
  double correlation;

  std::string words() const { return fmt::format("{} and {}, rho {}", first, second, correlation); }

  /// Calls `use(replicate, side, z)` with standard normals that are correlated within replicates.
  template <class Use>
  void draw(Engine& engine, Use use) const {
    for (std::size_t i = 0; i < std::max(first, second); ++i) {
      const double z = standard_normal(engine);
      const double noise = std::sqrt(1 - correlation * correlation) * standard_normal(engine);
      if (i < first) use(i, 0, z);
      if (i < second) use(i, 1, correlation * z + noise);
    }
  }
};

// The first has a standard deviation of 1, and the second one of `spread`.
Rates compare_means(const Layout& layout, double shift, double spread, int studies) {
  Engine engine(Stream(1)("means"));
  Rates rates;
  for (int study = 0; study < studies; ++study) {
    std::vector<RatioByReplicate> sides(2);
    layout.draw(engine, [&](std::size_t i, int side, double z) {
      sides[side].add(i, side == 0 ? z + shift : spread * z, 1);
    });
    rates.add(contrast_estimates(sides[0].leave_one_out(), sides[1].leave_one_out(), true), shift);
  }
  rates.print(fmt::format("means, {}, shift {}, sd {}", layout.words(), shift, spread));
  return rates;
}

Rates compare_shares(const Layout& layout, double first, double second, int studies) {
  Engine engine(Stream(1)("shares"));
  Rates rates;
  for (int study = 0; study < studies; ++study) {
    std::vector<std::vector<Fate>> sides(2);
    layout.draw(engine, [&](std::size_t /*replicate*/, int side, double z) {
      sides[side].push_back(below(z) < (side == 0 ? first : second) ? Fate::yes : Fate::no);
    });
    rates.add(contrast_shares(sides[0], sides[1], true), first - second);
  }
  rates.print(fmt::format("shares {} and {}, {}", first, second, layout.words()));
  return rates;
}

// By inversion, so that shared uniforms give correlated counts. Their mean is 1.
std::size_t negative_binomial_at(double uniform, double k) {
  double mass = std::isinf(k) ? std::exp(-1.0) : std::pow(1 + 1 / k, -k);
  std::size_t x = 0;
  for (uniform -= mass; uniform > 0 && x < 200; uniform -= mass) {
    const auto last = static_cast<double>(x++);
    mass *= (std::isinf(k) ? 1 : (k + last) / (k + 1)) / (last + 1);
  }
  return x;
}

// Eight replicates of 200 counts each.
Rates compare_k(double first, double second, double correlation, int studies) {
  Engine engine(Stream(1)("k"));
  const Measure k{"k", "k", "", ""};
  Rates rates;
  for (int study = 0; study < studies; ++study) {
    std::vector<ReplicatedCounts> counts(2);
    for (int replicate = 0; replicate < 8; ++replicate) {
      std::vector<std::vector<double>> frequencies(2);
      Layout{200, 200, correlation}.draw(engine, [&](std::size_t /*host*/, int side, double z) {
        const std::size_t x = negative_binomial_at(below(z), side == 0 ? first : second);
        if (frequencies[side].size() <= x) frequencies[side].resize(x + 1);
        frequencies[side][x] += 1;
      });
      for (const int side : {0, 1}) {
        counts[side].add(frequencies[side]);
        counts[side].end_replicate();
      }
    }
    std::vector<study::MeasuredScenario> sides(2);
    for (const int side : {0, 1}) {
      const CountComparison found = counts[side].finish();
      study::put_k(sides[side].measures, found.inverse_k, found.inverse_k_values);
    }
    rates.add(study::difference_in(k, sides[0], sides[1]).contrast,
              first == second ? 0 : first - second);
  }
  rates.print(fmt::format("k {} and {}, rho {}", first, second, correlation));
  return rates;
}

void check_means(int studies) {
  for (const Layout& layout : {Layout{8, 8, 0}, Layout{8, 8, 0.9}, Layout{300, 300, 0.5}}) {
    const Rates rates = compare_means(layout, 0, 3, layout.first > 8 ? studies / 5 : studies);
    EXPECT_NEAR(rates.coverage(), 0.95, rates.slack(0.95));
  }
  // Satterthwaite's degrees of freedom are an approximation, which is held to a point.
  for (const Layout& layout : {Layout{8, 40, 0}, Layout{40, 8, 0.9}, Layout{8, 12, 0.9}}) {
    const Rates rates = compare_means(layout, 0, 3, studies);
    EXPECT_NEAR(rates.coverage(), 0.95, 0.01 + rates.slack(0.95));
  }
  // The paired t has a power of 0.681 for 8 differences whose mean equals their sd.
  const Rates power = compare_means({8, 8, 0.5}, 1, 1, studies);
  EXPECT_NEAR(power.detection(), 0.681, power.slack(0.681));
}

// Intervals for counts cannot cover exactly; they are held to 93%.
void check_shares(int studies) {
  for (const Layout& layout :
       {Layout{8, 8, 0}, Layout{8, 8, 0.9}, Layout{100, 100, 0.9}, Layout{8, 40, 0.5}}) {
    for (const auto& [first, second] :
         {std::pair{0.5, 0.5}, {0.95, 0.95}, {0.9, 0.3}, {1.0, 0.8}}) {
      const Rates rates = compare_shares(layout, first, second, studies);
      EXPECT_GT(rates.coverage(), 0.93 - rates.slack(0.93));
    }
  }
}

void check_k(int studies) {
  constexpr double poisson = std::numeric_limits<double>::infinity();
  for (const double correlation : {0.0, 0.9}) {
    for (const auto& [first, second] : {std::pair{0.5, 0.5}, {0.7, 0.5}, {8.0, 0.5}}) {
      const Rates rates = compare_k(first, second, correlation, studies);
      EXPECT_NEAR(rates.coverage(), 0.95, 0.01 + rates.slack(0.95));
    }
  }
  const Rates both = compare_k(poisson, poisson, 0, studies);
  EXPECT_LT(both.detection(), 0.05 + both.slack(0.05));
  EXPECT_GT(compare_k(poisson, 1, 0, studies).detection(), 0.99);
}

TEST(KnownDifferences, OfMeans) { check_means(2000); }
TEST(KnownDifferences, OfShares) { check_shares(200); }
TEST(KnownDifferences, OfK) { check_k(150); }

TEST(LongKnownDifferences, OfMeans) { check_means(40'000); }
TEST(LongKnownDifferences, OfShares) { check_shares(4000); }
TEST(LongKnownDifferences, OfK) { check_k(4000); }

// The score equation has a closed form where no pair is discordant, or all are.
TEST(Shares, AllOrNone) {
  const double z2 = std::pow(normal_critical(0.95), 2);
  const std::vector<Fate> all(8, Fate::yes);
  const std::vector<Fate> none(8, Fate::no);
  const Contrast same = contrast_shares(all, all, true);
  EXPECT_NEAR(same.high, z2 / (8 + z2), 1e-9);
  EXPECT_NEAR(same.low, -same.high, 1e-9);
  EXPECT_EQ(same.p, 1);
  const Contrast apart = contrast_shares(all, none, true);
  EXPECT_NEAR(apart.low, (8 - z2) / (8 + z2), 1e-9);
  EXPECT_EQ(apart.high, 1);
  EXPECT_NEAR(apart.p, 2 * below(-std::sqrt(8.0)), 1e-12);  // McNemar's
}

TEST(Shares, UnknownFatesMayGoEitherWay) {
  std::vector<Fate> first(16, Fate::unknown);
  first[0] = first[1] = Fate::yes;
  const std::vector<Fate> none(16, Fate::no);
  const Contrast vague = contrast_shares(first, none, true);
  EXPECT_EQ(vague.high, 1);
  std::replace(first.begin(), first.end(), Fate::unknown, Fate::no);
  const Contrast worst = contrast_shares(first, none, true);
  EXPECT_EQ(vague.low, worst.low);
  EXPECT_EQ(vague.p, worst.p);
}

TEST(Holm, StepsDownAndSkipsWhatWasNotTested) {
  const std::vector<double> adjusted = holm_adjusted({0.04, not_estimated, 0.01, 0.03, 0.6});
  EXPECT_DOUBLE_EQ(adjusted[2], 0.04);
  EXPECT_DOUBLE_EQ(adjusted[3], 0.09);
  EXPECT_DOUBLE_EQ(adjusted[0], 0.09);
  EXPECT_DOUBLE_EQ(adjusted[4], 0.6);
  EXPECT_TRUE(std::isnan(adjusted[1]));
}

}  // namespace
}  // namespace bracon::validation
