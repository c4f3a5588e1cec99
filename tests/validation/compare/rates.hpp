// How often the intervals and tests of many simulated comparisons are right.
#pragma once

#include <fmt/core.h>
#include <gtest/gtest.h>
#include <cmath>
#include <string>

#include "stats/contrast.hpp"

namespace bracon::validation {

struct Rates {
  void add(const Contrast& contrast, double truth) {
    if (std::isnan(contrast.low)) return;
    studies += 1;
    covered += contrast.low <= truth && truth <= contrast.high;
    detected += contrast.p < 0.05;
    EXPECT_EQ(contrast.p<0.05, contrast.low> 0 || contrast.high < 0);
  }

  double coverage() const { return covered / studies; }
  double detection() const { return detected / studies; }
  /// Four standard errors of a rate that should be `rate`.
  double slack(double rate) const { return 4 * std::sqrt(rate * (1 - rate) / studies); }

  void print(const std::string& setting) const {
    fmt::print("{:58} covered {:5.1f}%, detected {:5.1f}% of {}\n", setting, 100 * coverage(),
               100 * detection(), studies);
  }

  double studies = 0;
  double covered = 0;
  double detected = 0;
};

}  // namespace bracon::validation
