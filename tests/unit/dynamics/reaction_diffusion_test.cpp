#include "bracon/dynamics/reaction_diffusion.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace bracon {
namespace {

TEST(ReactionDiffusion, KeepsMassAndSpreadsItAtTheRateOfDiffusion) {
  const auto none = [](std::span<const double>, std::span<double> rates) {
    std::fill(rates.begin(), rates.end(), 0.0);
  };
  for (const int dimensions : {1, 2}) {
    const ReactionDiffusion::Grid grid{41, dimensions, 0.5};
    const double step = ReactionDiffusion::longest_step(grid, 3, 0);
    ReactionDiffusion scheme(grid, 3, none, 0);
    std::vector<double> values(41 * grid.rows());
    values[values.size() / 2] = 1;
    for (int i = 0; i < 10; ++i) scheme.step(values, step);
    double mass = 0;
    double variance = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
      mass += values[i];
      variance += values[i] * std::pow(0.5 * (static_cast<double>(i % 41) - 20), 2);
    }
    EXPECT_NEAR(mass, 1, 1e-12);
    EXPECT_NEAR(variance, 2 * 3 * 10 * step, 1e-12);
    EXPECT_THROW(scheme.step(values, 1.01 * step), std::logic_error);
  }
}

}  // namespace
}  // namespace bracon
