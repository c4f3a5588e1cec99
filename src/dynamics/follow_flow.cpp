#include <algorithm>
#include <cmath>

#include "bracon/dynamics/stability.hpp"
#include "dynamics/following.hpp"
#include "dynamics/peak_finder.hpp"
#include "dynamics/repeating_peaks.hpp"

namespace bracon {
namespace {

// How long a path is followed. A long delay holds many peaks and many steps, and a path can stand
// still for a whole one.
struct Horizon {
  static constexpr std::size_t peaks = 400;

  Horizon(const System& system, const State& initial) : time(100 * system.delay) {
    if (system.delay == 0) return;
    const Linearisation linear = linearise(system, initial);
    delay_in_rates =
        system.delay * (linear.jacobian.spectral_radius() + linear.lagged.spectral_radius());
    if (delay_in_rates > 10)
      steps = static_cast<std::uint64_t>(1e4 * std::min(delay_in_rates, 200.0));
  }

  double time;
  double delay_in_rates = 0;
  std::uint64_t steps = 100'000;
};

// Tells when a path has come to rest: it has hardly moved for some steps and a whole delay, at an
// equilibrium that it will not leave.
class RestWatch {
 public:
  RestWatch(const System& system, const State& initial)
      : system_(system), sizes_(initial), lowest_(initial), highest_(initial) {}

  std::optional<Attractor> after_step(const Trajectory& path) {
    for (std::size_t i = 0; i < sizes_.size(); ++i) {
      lowest_[i] = std::min(lowest_[i], path.now()[i]);
      highest_[i] = std::max(highest_[i], path.now()[i]);
      sizes_[i] = std::max(sizes_[i], highest_[i]);
    }
    if (++steps_ < 32 || path.time() - since_ < system_.delay) return std::nullopt;
    std::optional<Attractor> rest = judged(path);
    lowest_ = highest_ = path.now();
    since_ = path.time();
    steps_ = 0;
    return rest;
  }

 private:
  bool stayed_near(const State& state, double share) const {
    for (std::size_t i = 0; i < sizes_.size(); ++i) {
      if (std::max(highest_[i] - state[i], state[i] - lowest_[i]) > share * sizes_[i]) return false;
    }
    return true;
  }

  // Newton's method cannot confirm one of a line of equilibria, such as the end of an epidemic.
  std::optional<State> stopped(const Trajectory& path) const {
    State state = path.now();
    for (std::size_t i = 0; i < state.size(); ++i) {
      if (std::abs(path.rates()[i]) * path.time() > 1e-9 * sizes_[i]) return std::nullopt;
      if (state[i] < 1e-9 * sizes_[i] && path.rates()[i] < 0) state[i] = 0;
    }
    return stayed_near(state, 1e-9) ? std::optional(state) : std::nullopt;
  }

  std::optional<Attractor> judged(const Trajectory& path) {
    if (!stayed_near(path.now(), 1e-6)) return std::nullopt;
    std::optional<State> state = fixed_point_near(system_, path.now(), sizes_);
    if (!state || !stayed_near(*state, 1e-5)) state = stopped(path);
    if (!state) return std::nullopt;
    const bool landed = lowest_ == highest_ && path.rates() == State(system_.size);
    if (!landed && same_state(*state, passed_)) return std::nullopt;
    Attractor rest = at_rest(system_, *state);
    if (landed || (rest.kind != Attractor::Kind::unstable_equilibrium && !rest.crashed))
      return rest;
    passed_ = std::move(*state);
    return std::nullopt;
  }

  const System& system_;
  State sizes_;   ///< the greatest values so far
  State lowest_;  ///< since `since_`
  State highest_;
  State passed_;  ///< the last unstable equilibrium at which the path lingered
  double since_ = 0;
  int steps_ = 0;
};

// Two copies side by side. They take the same steps, so their errors cancel in their distance.
System twinned(const System& system) {
  const std::size_t size = system.size;
  const std::size_t parts = system.kind == System::Kind::delay ? 2 : 1;
  Rule both = Rule::on_spans([&system, size, parts](auto in, auto out) {
    thread_local std::vector<typename decltype(out)::value_type> arguments;
    arguments.resize(parts * size);
    for (const std::size_t copy : {0, 1}) {
      for (std::size_t part = 0; part < parts; ++part) {
        std::copy_n(&in[(2 * part + copy) * size], size, &arguments[part * size]);
      }
      system.rule(decltype(in)(arguments), out.subspan(copy * size, size));
    }
  });
  return {system.kind, 2 * size, std::move(both), system.delay};
}

// The growth of the distance between twins, which is reset at each peak (Benettin and others 1980).
std::optional<double> twin_exponent(const System& system, const State& initial,
                                    const Horizon& horizon) {
  constexpr double distance = 1e-7;
  constexpr std::size_t settling = 60;
  const std::size_t size = system.size;
  State both = initial;
  for (const double value : initial) both.push_back(value * (1 + distance));
  PeakFinder finder(twinned(system), both, 1e-6, horizon.steps);
  double start = 0;
  double end = 0;
  double growth = 0;
  std::size_t count = 0;
  while ((count <= Horizon::peaks || end < horizon.time) && finder.step()) {
    if (!finder.peak) continue;
    // Rates count too: at a peak a shift in time does not show in the state.
    const State& now = finder.path.now();
    const State& rates = finder.path.rates();
    double apart = 0;
    for (std::size_t i = 0; i < size; ++i) {
      const double gap =
          std::hypot(now[size + i] - now[i], system.delay * (rates[size + i] - rates[i]));
      if (now[i] > 0) apart += gap / now[i];
    }
    if (!std::isnormal(apart)) return std::nullopt;
    finder.path.transform([&](std::span<double> x) {
      for (std::size_t i = 0; i < size; ++i) {
        x[size + i] = x[i] + (x[size + i] - x[i]) * distance / apart;
      }
    });
    end = finder.path.time();
    if (count++ <= settling || start < 0.15 * horizon.time) {
      start = end;
    } else {
      growth += std::log(apart / distance);
    }
  }
  if (count < 2 * settling || end == start) return std::nullopt;
  return growth / (end - start);
}

// With the peaks and troughs from that time on, or the present value of a variable that has none.
Attractor with_turns(Attractor attractor, const PeakFinder& finder, double since) {
  for (auto turn = finder.turns.rbegin(); turn != finder.turns.rend(); ++turn) {
    if (turn->time >= since) add_value(attractor, turn->variable, turn->value);
  }
  for (std::size_t i = 0; i < finder.path.now().size(); ++i) {
    if (i >= attractor.values.size() || attractor.values[i].empty()) {
      add_value(attractor, i, finder.path.now()[i]);
    }
  }
  return attractor;
}

// An oscillation, as it is over the last `count` of its peaks.
Followed over_peaks(Attractor attractor, const PeakFinder& finder, const std::vector<Peak>& peaks,
                    std::size_t count) {
  const Peak& first = peaks[peaks.size() - 1 - count];
  const Peak& last = peaks.back();
  Followed path{with_turns(std::move(attractor), finder, first.time), last.state};
  for (std::size_t i = 0; i < last.state.size(); ++i) {
    path.mean.push_back((last.integral[i] - first.integral[i]) / (last.time - first.time));
  }
  return path;
}

// After many peaks that do not repeat.
Followed aperiodic(const PeakFinder& finder, const std::vector<Peak>& peaks,
                   std::optional<double> exponent) {
  const std::size_t quarter = peaks.size() / 4;
  Followed path = over_peaks({.lyapunov_exponent = exponent}, finder, peaks, 2 * quarter);
  // Chaos needs a distance that grows a thousandfold, and peaks that do more than drift.
  const auto lower = [](const Peak& a, const Peak& b) { return a.height < b.height; };
  const auto half = static_cast<std::ptrdiff_t>(2 * quarter);
  const bool drifting = std::is_sorted(peaks.end() - half, peaks.end(), lower) ||
                        std::is_sorted(peaks.rbegin(), peaks.rbegin() + half, lower);
  if (!drifting && exponent.value_or(0) * peaks.back().time > std::log(1e3)) {
    path.attractor.kind = Attractor::Kind::chaos;
    return {std::move(path.attractor)};
  }
  const auto back = [&](std::size_t count) -> const Peak& { return peaks.rbegin()[count]; };
  const double span = (back(0).time - back(2 * quarter).time) / 2;
  const Attractor cycle{
      Attractor::Kind::cycle, span / static_cast<double>(quarter), 0.0, {path.last}};
  path.drift = UnsettledSwing{{back(2 * quarter).height, back(quarter).height, back(0).height},
                              span,
                              over_peaks(cycle, finder, peaks, 1).attractor};
  return path;
}

// With too few peaks to judge by.
Attractor unfinished(const System& system, const PeakFinder& finder, const Horizon& horizon) {
  using Kind = Attractor::Kind;
  const State& now = finder.path.now();
  if (finder.progress == Trajectory::Progress::diverged) return {Kind::divergence};
  if (finder.progress == Trajectory::Progress::arrived) {  // nothing limited the steps any more
    return *std::max_element(now.begin(), now.end()) > 1e50 && system.at(now) != State(system.size)
               ? Attractor{Kind::divergence}
               : at_rest(system, now);
  }
  // No step is longer than the delay, so a very short one gets nowhere. It hardly matters either.
  if (system.delay > 0 && horizon.delay_in_rates < 0.01) {
    System instant = system;
    instant.delay = 0;
    const Attractor found = follow_flow(instant, now).attractor;
    if (found.kind == Kind::equilibrium || found.kind == Kind::extinction) {
      Attractor rest = at_rest(system, found.lowest);
      if (rest.kind == found.kind) return rest;
    }
  }
  return with_turns({}, finder, finder.path.time() / 2);
}

}  // namespace

Followed follow_flow(const System& system, const State& initial) {
  const Horizon horizon(system, initial);
  PeakFinder finder(system, initial, 1e-8, horizon.steps);
  RestWatch watch(system, initial);
  std::vector<Peak> peaks;
  while ((peaks.size() < Horizon::peaks || peaks.back().time < horizon.time) && finder.step()) {
    if (auto rest = watch.after_step(finder.path)) return {std::move(*rest)};
    if (!finder.peak) continue;
    peaks.push_back(*finder.peak);
    if (peaks.back().time < horizon.time / 10) continue;
    if (const auto cycle = repeating_peaks(peaks)) {
      return over_peaks(cycle->attractor, finder, peaks, cycle->peaks);
    }
  }
  if (peaks.size() < Horizon::peaks / 2 || finder.progress != Trajectory::Progress::paused) {
    return {unfinished(system, finder, horizon)};
  }
  return aperiodic(finder, peaks, twin_exponent(system, initial, horizon));
}

}  // namespace bracon
