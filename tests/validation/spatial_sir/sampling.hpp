#pragma once

#include <gtest/gtest.h>
#include <cmath>
#include <cstdio>
#include <functional>

#include "bracon/stats/estimate.hpp"
#include "unit/spatial_sir/epidemic.hpp"

namespace bracon::sir::test {

/// Every comparison allows this many standard errors: one false alarm in 16,000.
inline constexpr double sigmas = 4;

struct Measured {
  double mean;
  double error = 0;  ///< standard
};

inline Measured measured(const RunningMean& values) {
  return {values.mean(), std::sqrt(values.variance() / static_cast<double>(values.count()))};
}

inline double final_size(const Record& record) { return total(record, "final_size"); }

inline Measured measure(const Parameters& parameters, int replicates,
                        const std::function<double(const Record&)>& value = final_size) {
  RunningMean values;
  for (int i = 0; i < replicates; ++i) values.add(value(run(parameters, i)));
  return measured(values);
}

/// Also prints both, so that a run of the validation is a table of results.
inline void expect_agreement(const std::string& what, Measured found, Measured expected) {
  std::printf("  %s: %.5g (s.e. %.2g) against %.5g (%.2g)\n", what.c_str(), found.mean, found.error,
              expected.mean, expected.error);
  EXPECT_NEAR(found.mean, expected.mean, sigmas * std::hypot(found.error, expected.error)) << what;
}

/// Still individuals at a density of 1.
inline Parameters still_crowd(std::int64_t size, std::int64_t infectious, double beta) {
  return defaults_with({{"method", "exact"},
                        {"arena.side", std::sqrt(size)},
                        {"population.size", size},
                        {"population.infectious", infectious},
                        {"infection.beta", beta},
                        {"movement.kind", "none"}});
}

}  // namespace bracon::sir::test
