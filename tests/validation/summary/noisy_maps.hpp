// Maps with noise whose swings, period and rate of return are known, written without bracon's
// models.
#pragma once

#include <algorithm>
#include <boost/random/normal_distribution.hpp>
#include <cmath>
#include <cstddef>
#include <functional>
#include <numbers>
#include <random>
#include <string>
#include <vector>

namespace bracon::validation {

using Logs = std::vector<double>;
/// Each population's log size at each time.
using Paths = std::vector<std::vector<double>>;

struct NoisyMap {
  std::string name;
  std::function<void(Logs&)> step;
  Logs start;
  double noise = 0.1;  ///< the standard deviation that each log gains in a generation
  std::size_t burn_in = 200;

  NoisyMap from(Logs logs, std::size_t generations_left_out = 0) const {
    return {name, step, std::move(logs), noise, generations_left_out};
  }

  Paths run(std::size_t times, std::mt19937_64& engine) const {
    boost::random::normal_distribution<double> normal(0, noise);
    Paths paths(start.size(), std::vector<double>(times));
    Logs x = start;
    for (std::size_t t = 0; t < burn_in + times; ++t) {
      for (std::size_t i = 0; t >= burn_in && i < x.size(); ++i) paths[i][t - burn_in] = x[i];
      step(x);
      for (double& value : x) value += normal(engine);
    }
    return paths;
  }
};

inline NoisyMap autoregression(double slope) {
  return {
      "x' = " + std::to_string(slope).substr(0, 4) + " x", [=](Logs& x) { x[0] *= slope; }, {0}};
}

/// Linear, with the eigenvalues `modulus` times exp(+-2 pi i / period).
inline NoisyMap rotation(double modulus, int period) {
  const double c = modulus * std::cos(2 * std::numbers::pi / period);
  const double s = modulus * std::sin(2 * std::numbers::pi / period);
  return {
      "rotation by " + std::to_string(modulus).substr(0, 4) + ", period " + std::to_string(period),
      [=](Logs& x) {
        const double first = c * x[0] - s * x[1];
        x[1] = s * x[0] + c * x[1];
        x[0] = first;
      },
      {0, 0}};
}

/// Linear, with two real eigenvalues.
inline NoisyMap triangular(double first, double second) {
  return {"real roots " + std::to_string(first).substr(0, 4) + ", " +
              std::to_string(second).substr(0, 4),
          [=](Logs& x) {
            x[0] = first * x[0] + 0.3 * x[1];
            x[1] *= second;
          },
          {0, 0}};
}

/// Its eigenvalue at the equilibrium is 1 - r.
inline NoisyMap noisy_ricker(double r, double noise) {
  return {"Ricker, r = " + std::to_string(r).substr(0, 3),
          [=](Logs& x) { x[0] += r * (1 - std::exp(x[0])); },
          {-0.1},
          noise};
}

/// With r = 1, K = 100 and a brood of 1. It has an equilibrium at a = 0.025, and cycles at 0.035.
inline NoisyMap noisy_beddington(double a, double noise) {
  return {"Beddington, a = " + std::to_string(a).substr(0, 5),
          [=](Logs& x) {
            const double attacks = a * std::exp(x[1]);
            x[1] = x[0] + std::log(-std::expm1(-attacks));
            x[0] += 1 - std::exp(x[0]) / 100 - attacks;
          },
          {std::log(50.0), std::log(20.0)},
          noise};
}

/// A limit cycle of radius 1, on which replicates keep in step for a long time.
inline NoisyMap limit_cycle(int period) {
  const auto turn = rotation(1, period).step;
  return {"limit cycle, period " + std::to_string(period),
          [=](Logs& x) {
            turn(x);
            const double pull = 1 / std::sqrt(std::sqrt(x[0] * x[0] + x[1] * x[1]));
            for (double& value : x) value *= pull;
          },
          {1, 0},
          0.03,
          0};
}

/// Four standard errors of a share.
inline double chance_in(double share, int studies) {
  return 4 * std::sqrt(share * (1 - share) / studies);
}

}  // namespace bracon::validation
