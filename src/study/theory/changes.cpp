// Where along one key the behaviour of equations changes.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "bracon/study/analysis.hpp"

namespace bracon {
namespace {

struct Sample {
  double value;
  std::vector<Equilibrium> equilibria;
};

struct Bracket {
  Sample below;
  Sample above;
};

bool alike(const Sample& a, const Sample& b) {
  return std::equal(a.equilibria.begin(), a.equilibria.end(), b.equilibria.begin(),
                    b.equilibria.end(), [](const Equilibrium& x, const Equilibrium& y) {
                      return x.linear.stability == y.linear.stability;
                    });
}

// Without the digits that bisection leaves to chance.
double rounded(double value, double digits) {
  const double scale = std::pow(10, digits - std::ceil(std::log10(std::abs(value))));
  return std::isnormal(scale) ? std::round(value * scale) / scale : value;
}

class ChangeFinder {
 public:
  ChangeFinder(const std::function<std::vector<Equilibrium>(double)>& equilibria_at, double span)
      : equilibria_at_(equilibria_at), span_(span) {}

  Sample sample(double value) const { return {value, equilibria_at_(value)}; }

  /// `splits` bounds the changes followed, in case rounding makes the equilibria flicker.
  void narrow(Sample below, Sample above, int splits = 3) {
    if (alike(below, above)) return;
    while (!close(below.value, above.value, 1e-11)) {
      Sample middle = sample(std::midpoint(below.value, above.value));
      if (alike(middle, above)) {
        above = std::move(middle);
        continue;
      }
      if (!alike(below, middle)) {
        if (splits == 0) break;  // what is left counts as one change
        narrow(below, middle, --splits);
      }
      below = std::move(middle);
    }
    // Stable to neutral and, at once, neutral to unstable are one change.
    if (!brackets.empty() && close(brackets.back().above.value, below.value, 1e-5)) {
      brackets.back().above = std::move(above);
    } else {
      brackets.push_back({std::move(below), std::move(above)});
    }
  }

  bool close(double a, double b, double share) const {
    return std::abs(a - b) <= share * (std::max(std::abs(a), std::abs(b)) + 1e-4 * span_);
  }

  std::vector<Bracket> brackets;

 private:
  const std::function<std::vector<Equilibrium>(double)>& equilibria_at_;
  double span_;
};

// The same equilibrium among `others`: the nearest of its name.
std::vector<Equilibrium>::iterator continuation(const Equilibrium& one,
                                                std::vector<Equilibrium>& others) {
  const auto distance = [&](const Equilibrium& other) {
    double sum = 0;
    // NOLINTNEXTLINE(modernize-loop-convert): i serves two states
    for (std::size_t i = 0; i < one.state.size(); ++i) {
      sum += std::abs(one.state[i] - other.state[i]);
    }
    return other.name == one.name ? sum : HUGE_VAL;
  };
  const auto nearest =
      std::min_element(others.begin(), others.end(),
                       [&](const auto& a, const auto& b) { return distance(a) < distance(b); });
  return nearest != others.end() && nearest->name == one.name ? nearest : others.end();
}

StabilityChange described(double value, Bracket bracket, bool map) {
  const bool gains = bracket.below.equilibria.size() <= bracket.above.equilibria.size();
  const std::vector<Equilibrium>& fewer = (gains ? bracket.below : bracket.above).equilibria;
  std::vector<Equilibrium>& more = (gains ? bracket.above : bracket.below).equilibria;

  StabilityChange change{value};
  std::optional<std::complex<double>> crossing;
  for (const Equilibrium& one : fewer) {
    const auto same = continuation(one, more);
    if (same == more.end()) {
      change.equilibria.push_back({one.name, one.linear.stability, std::nullopt});
      continue;
    }
    if (same->linear.stability != one.linear.stability) {
      change.equilibria.push_back({one.name, one.linear.stability, same->linear.stability});
      if (!one.linear.eigenvalues.empty()) crossing = one.linear.eigenvalues.front();
    }
    more.erase(same);
  }
  for (const Equilibrium& one : more) {
    change.equilibria.push_back({one.name, std::nullopt, one.linear.stability});
  }
  if (!gains) {
    for (StabilityChange::Turn& turn : change.equilibria) std::swap(turn.below, turn.above);
  }

  if (!crossing) {
    change.kind = more.size() == 2 && change.equilibria.size() == 2 ? "fold" : "boundary";
  } else if (change.equilibria.size() > 1) {
    change.kind = "transcritical";
  } else if (crossing->imag() != 0) {
    change.kind = map ? "Neimark-Sacker" : "Hopf";
  } else {
    change.kind = map && crossing->real() < 0 ? "period-doubling" : "threshold";
  }
  return change;
}

// Follows a cycle for as long as it is stable. Nothing, unless that ends with a multiplier of -1.
std::optional<double> flip_of(Cycle cycle, const std::function<System(double)>& map_at, double from,
                              double to) {
  const double least = 1e-11 * (std::abs(from) + std::abs(to - from));
  double step = to - from;
  for (int tries = 0; tries < 400 && from != to && std::abs(step) > least; ++tries) {
    const double value = std::abs(step) < std::abs(to - from) ? from + step : to;
    State sizes = cycle.points[0];
    for (const State& point : cycle.points) {
      for (std::size_t i = 0; i < sizes.size(); ++i) sizes[i] = std::max(sizes[i], point[i]);
    }
    auto next = cycle_through(map_at(value), cycle.points[0], cycle.points.size(), sizes);
    if (next && next->points.size() == cycle.points.size() && std::abs(next->multiplier) < 1) {
      cycle = std::move(*next);
      from = value;
    } else {
      step /= 2;
    }
  }
  if (from == to || std::abs(cycle.multiplier + 1.0) > 1e-4) return std::nullopt;
  return from;
}

}  // namespace

std::vector<StabilityChange> locate_stability_changes(
    const std::function<std::vector<Equilibrium>(double)>& equilibria_at,
    const std::vector<double>& values, System::Kind kind) {
  if (values.size() < 2) return {};
  ChangeFinder finder(equilibria_at, values.back() - values.front());
  Sample below = finder.sample(values.front());
  for (std::size_t i = 1; i < values.size(); ++i) {
    Sample above = finder.sample(values[i]);
    finder.narrow(std::move(below), above);
    below = std::move(above);
  }
  std::vector<StabilityChange> changes;
  for (Bracket& bracket : finder.brackets) {
    if (alike(bracket.below, bracket.above)) continue;
    const double middle = std::midpoint(bracket.below.value, bracket.above.value);
    const double width = bracket.above.value - bracket.below.value;
    const double digits = std::clamp(std::floor(std::log10(std::abs(middle) / width)), 1.0, 9.0);
    const double value = std::abs(middle) <= width ? 0 : rounded(middle, digits);
    changes.push_back(described(value, std::move(bracket), kind == System::Kind::map));
  }
  return changes;
}

std::vector<PeriodDoubling> locate_period_doublings(const std::function<System(double)>& map_at,
                                                    const State& initial, double from, double to) {
  std::vector<PeriodDoubling> doublings;
  Attractor attractor = attractor_of_map(map_at(from), initial);
  while (!attractor.cycle.empty() && attractor.cycle.size() <= 16) {
    const double period = *attractor.period;
    const std::optional<double> value = flip_of({attractor.cycle}, map_at, from, to);
    if (!value) break;
    from = to;
    for (int probe = 0; probe < 12; ++probe, from = std::midpoint(*value, from)) {
      attractor = attractor_of_map(map_at(from), initial);
      if (attractor.period == 2 * period) break;
    }
    if (attractor.period != 2 * period) break;
    doublings.push_back({rounded(*value, 9), period, 2 * period});
    if (to < *value) std::swap(doublings.back().below, doublings.back().above);
  }
  return doublings;
}

}  // namespace bracon
