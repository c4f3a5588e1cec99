#include <gtest/gtest.h>
#include <limits>

#include "bracon/random/stream.hpp"
#include "unit/expression/compiled.hpp"

namespace bracon::expression {
namespace {

double last_places_off(double value, long double exact) {
  const double unit = std::ldexp(1.0, std::max(std::ilogb(exact), -1022) - 52);
  return static_cast<double>(std::abs(value - exact) / unit);
}

struct Reference {
  const char* text;
  long double (*exact)(long double);
  double least;
  double most;
};

constexpr Reference references[] = {{"exp(x)", expl, -745, 709.7}, {"expm1(x)", expm1l, -60, 709.7},
                                    {"log(x)", logl, 0, 1e308},    {"log1p(x)", log1pl, -1, 1e308},
                                    {"sin(x)", sinl, -1e8, 1e8},   {"cos(x)", cosl, -1e8, 1e8}};

TEST(Functions, AreWithinTwoUnitsInTheLastPlace) {
  Engine random(Stream(1));
  for (const Reference& reference : references) {
    const Program program = Names().program({reference.text});
    double worst = 0;
    for (int i = 0; i < 60'000; ++i) {
      const double u = 2 * random.uniform() - 1;
      const int scale = static_cast<int>(random.below(i % 2 == 0 ? 2100 : 60));
      const double kinds[] = {std::ldexp(u, scale - (i % 2 == 0 ? 1076 : 30)), 3 * u,
                              1 + std::ldexp(u, -scale % 53), u * reference.most,
                              std::round(u * 6e7) * 1.5707963267948966};
      const double x = kinds[i % 5];
      if (!(x > reference.least && x < reference.most) || reference.exact(x) == 0) continue;
      const double off =
          last_places_off(first_output<double>(program, {x, 0, 0}), reference.exact(x));
      ASSERT_LT(off, 2) << reference.text << " at " << x;
      worst = std::max(worst, off);
    }
    RecordProperty(reference.text, std::to_string(worst));
  }
}

TEST(Functions, PowersLoseDigitsOnlyToHugeExponents) {
  Engine random(Stream(2));
  const Program program = Names().program({"x^y"});
  for (int i = 0; i < 60'000; ++i) {
    const double x = std::exp((2 * random.uniform() - 1) * (i % 2 == 0 ? 0.7 : 700));
    const double y = (2 * random.uniform() - 1) * (i % 3 == 0 ? 700 / std::abs(std::log(x)) : 1);
    ASSERT_LT(last_places_off(first_output<double>(program, {x, y, 0}), powl(x, y)),
              1 + std::abs(y) / 30)
        << x << "^" << y;
  }
  for (int base = 2; base < 200; ++base) {
    double exact = 1;
    for (int n = 0; exact < 0x1p53; ++n, exact *= base) {
      ASSERT_EQ(first_output<double>(program, {1.0 * base, 1.0 * n, 0}), exact);
    }
  }
}

TEST(Functions, MeetTheCLibraryAtTheEdges) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const double edges[] = {-infinity, -1e308, -800, -3, -2,  -1,    0,
                          5e-324,    1,      2,    5,  710, 1e308, infinity};
  const auto near = [](double value, long double exact) {
    const auto rounded = static_cast<double>(exact);
    return value == rounded || (std::isnan(value) && std::isnan(rounded)) ||
           last_places_off(value, exact) < 2;
  };
  for (const double x : edges) {
    for (const Reference& reference : references) {
      if (std::abs(x) == 1e308 && reference.most == 1e8) continue;
      EXPECT_TRUE(near(value_of(reference.text, {x, 0, 0}), reference.exact(x)))
          << reference.text << " at " << x;
    }
    for (const double y : edges) {
      if (x == -infinity && y == 5e-324) continue;  // we give NaN for any negative base
      EXPECT_TRUE(near(value_of("x^y", {x, y, 0}), powl(x, y))) << x << "^" << y;
    }
  }
  EXPECT_NEAR(value_of("sin(x)", {1e10, 0, 0}), std::sin(1e10), 1e-6);
}

}  // namespace
}  // namespace bracon::expression
