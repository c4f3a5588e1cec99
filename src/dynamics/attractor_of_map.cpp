#include <algorithm>
#include <cmath>

#include "bracon/dynamics/attractor.hpp"
#include "bracon/dynamics/stability.hpp"

namespace bracon {
namespace {

// A path with a tangent vector, whose stretching gives the Lyapunov exponent.
class Orbit {
 public:
  Orbit(const System& system, const State& initial)
      : system_(system), now_(initial.size()), next_(now_), sizes_(initial) {
    for (std::size_t i = 0; i < now_.size(); ++i) {
      now_[i] = {initial[i], 1 / std::sqrt(static_cast<double>(i + 1))};
    }
  }

  struct Stretch {
    double growth = 0;  ///< the mean logarithm of the tangent's growth
    double mean = 0;    ///< of the sum of the variables
    double spread = 0;
  };

  /// Nothing if the path diverges.
  std::optional<Stretch> run(int generations) {
    Stretch stretch;
    for (int done = 1; done <= generations; ++done) {
      system_.rule(now_, next_);
      std::swap(now_, next_);
      double length = 0;
      double total = 0;
      for (std::size_t i = 0; i < now_.size(); ++i) {
        if (!(now_[i].value >= 0 && now_[i].value <= 1e300)) return std::nullopt;
        sizes_[i] = std::max(sizes_[i], now_[i].value);
        length += std::abs(now_[i].slope);
        total += now_[i].value;
      }
      for (Dual& x : now_) x.slope = std::isnormal(length) ? x.slope / length : 1;
      stretch.growth += std::log(length) / generations;
      const double deviation = total - stretch.mean;
      stretch.mean += deviation / done;
      stretch.spread += deviation * (total - stretch.mean);
    }
    stretch.spread = std::sqrt(stretch.spread / generations);
    return stretch;
  }

  State now() const {
    State state;
    for (const Dual& x : now_) state.push_back(x.value);
    return state;
  }

  /// Whether the states differ by at most this share of each variable's greatest value so far.
  bool near(const State& a, const State& b, double share) const {
    for (std::size_t i = 0; i < a.size(); ++i) {
      if (!(std::abs(a[i] - b[i]) <= share * sizes_[i])) return false;
    }
    return true;
  }

 private:
  const System& system_;
  std::vector<Dual> now_;
  std::vector<Dual> next_;
  State sizes_;
};

// Newton's method finds the cycle that the orbit is nearing, however slowly it does so. That is
// what keeps the period right close to a bifurcation.
std::optional<Attractor> cycle_near(const System& system, const Orbit& orbit, std::size_t period) {
  const State start = orbit.now();
  const Matrix identity(system.size, 1);
  State state = start;
  for (int iteration = 0; iteration < 30 && orbit.near(state, start, 0.03); ++iteration) {
    std::vector<State> points;
    Matrix product = identity;
    State image = state;
    for (std::size_t k = 0; k < period; ++k) {
      product = jacobian(system, image) * product;
      points.push_back(image);
      image = system.at(image);
    }
    if (orbit.near(image, state, 1e-13)) {
      const double multiplier = product.spectral_radius();
      // An unstable cycle counts only if the path has landed right on it.
      if (!(multiplier <= 1 + 1e-12) && image != start) return std::nullopt;
      std::rotate(points.begin(), std::min_element(points.begin(), points.end()), points.end());
      const auto length = static_cast<double>(period);
      return Attractor{period == 1 ? Attractor::Kind::equilibrium : Attractor::Kind::cycle, length,
                       std::log(multiplier) / length, std::move(points)};
    }
    for (std::size_t i = 0; i < system.size; ++i) image[i] -= state[i];
    const State correction = product.plus(-1, identity).inverse() * image;
    for (std::size_t i = 0; i < system.size; ++i) {
      state[i] = std::max(state[i] - correction[i], 0.0);
    }
  }
  return std::nullopt;
}

std::optional<Attractor> shortest_cycle(const System& system, const Orbit& orbit) {
  const State start = orbit.now();
  State state = start;
  for (std::size_t period = 1; period <= 128; ++period) {
    state = system.at(state);
    if (!orbit.near(state, start, period == 1 ? 0.03 : 0.003)) continue;
    std::optional<Attractor> found = cycle_near(system, orbit, period);
    if (!found) continue;
    const State& first = found->cycle.front();
    if (period == 1 && orbit.near(first, State(system.size), 1e-100)) {
      found->kind = Attractor::Kind::extinction;
    }
    return found;
  }
  return std::nullopt;
}

}  // namespace

std::string_view name_of(Attractor::Kind kind) {
  constexpr std::string_view names[]{"equilibrium", "cycle",      "quasi-periodic", "chaos",
                                     "extinction",  "divergence", "unsettled"};
  return names[static_cast<int>(kind)];
}

Attractor attractor_of_map(const System& system, const State& initial) {
  Orbit orbit(system, initial);
  Orbit::Stretch before;
  Orbit::Stretch last;
  for (const int generations : {500, 2000, 5000, 5000}) {
    const auto stretch = orbit.run(generations);
    if (!stretch) return {Attractor::Kind::divergence};
    if (auto cycle = shortest_cycle(system, orbit)) return std::move(*cycle);
    before = std::exchange(last, *stretch);
  }

  Attractor result{.lyapunov_exponent = (before.growth + last.growth) / 2};
  const auto steady = [&](double share) {
    return std::isfinite(last.spread) && std::abs(last.mean - before.mean) < share * last.spread &&
           std::abs(last.spread - before.spread) < share * last.spread;
  };
  constexpr double resolution = 1e-3;  // of an exponent from 10,000 generations
  if (*result.lyapunov_exponent > resolution && steady(0.5)) {
    result.kind = Attractor::Kind::chaos;
  } else if (std::abs(*result.lyapunov_exponent) <= resolution && system.size > 1 && steady(0.01)) {
    result.kind = Attractor::Kind::quasi_periodic;
  } else if (last.mean > 2 * before.mean && before.growth > 0 && !steady(0.5)) {
    result.kind = Attractor::Kind::divergence;
  }
  return result;
}

}  // namespace bracon
