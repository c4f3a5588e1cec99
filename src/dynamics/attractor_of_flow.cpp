#include <algorithm>
#include <cmath>

#include "bracon/dynamics/attractor.hpp"
#include "bracon/dynamics/trajectory.hpp"

namespace bracon {
namespace {

struct Peak {
  double time;
  State state;
  double height;  ///< of the first variable, above its lowest value since the peak before
};

// A cubic through the values and slopes at the ends of a step, which runs from 0 to 1.
struct StepCubic {
  double start, rise, bend, skew;

  StepCubic(double from, double from_slope, double to, double to_slope)
      : start(from), rise(to - from), bend(from_slope - rise), skew(rise - to_slope - bend) {}
  template <class Number>
  Number at(Number u) const {
    return start + u * (rise + (1 - u) * (bend + u * skew));
  }
};

class PeakFinder {
 public:
  PeakFinder(System system, const State& initial, double tolerance)
      : path(std::move(system), initial, tolerance) {}

  /// Nothing if the path diverges or the steps run out.
  std::optional<Peak> next() {
    double lowest = path.now()[0];
    for (; steps_left_ > 0; --steps_left_) {
      const double time = path.time();
      state_ = path.now();
      rates_ = path.rates();
      std::uint64_t one = 1;
      const Trajectory::Progress progress = path.advance(1e100, one);
      diverged = progress == Trajectory::Progress::diverged;
      if (progress != Trajectory::Progress::paused) break;
      lowest = std::min(lowest, state_[0]);
      if (rates_[0] > 0 && path.rates()[0] <= 0) return peak_since(time, lowest);
    }
    return std::nullopt;
  }

  Trajectory path;
  bool diverged = false;

 private:
  Peak peak_since(double time, double lowest) const {
    const double length = path.time() - time;
    const auto cubic = [&](std::size_t i) {
      return StepCubic(state_[i], length * rates_[i], path.now()[i], length * path.rates()[i]);
    };
    double u = 0;
    for (int bit = 1; bit <= 40; ++bit) {
      const double further = u + std::ldexp(1, -bit);
      if (cubic(0).at(Dual(further, 1)).slope > 0) u = further;
    }
    State state;
    for (std::size_t i = 0; i < state_.size(); ++i) state.push_back(cubic(i).at(u));
    const double height = state[0] - lowest;
    return {time + u * length, std::move(state), height};
  }

  std::uint64_t steps_left_ = 100'000;
  State state_;
  State rates_;
};

// The shortest run of peaks that the latest ones repeat, at the same heights and the same pace.
std::optional<Attractor> repeating(const std::vector<Peak>& peaks) {
  const std::size_t last = peaks.size() - 1;
  for (std::size_t run = 1; run <= 16 && 5 * run < last; ++run) {
    const double period = (peaks[last].time - peaks[last - 4 * run].time) / 4;
    double height = 0;
    for (std::size_t k = 0; k < run; ++k) height = std::max(height, peaks[last - k].height);
    const auto repeats = [&](std::size_t shift, double share) {
      for (std::size_t i = last; i > last - 4 * run; --i) {
        const Peak& same = peaks[last - (last - i) % shift];
        if (std::abs(peaks[i].state[0] - same.state[0]) > share * height) return false;
      }
      return true;
    };
    const double latest = peaks[last].time - peaks[last - run].time;
    if (!repeats(run, 2e-5) || std::abs(latest - period) > 1e-4 * period) continue;
    // Peaks that close in on a cycle from alternate sides repeat in pairs first.
    if (run % 2 == 0 && repeats(run / 2, 2e-3)) return std::nullopt;
    Attractor cycle{Attractor::Kind::cycle, period, 0.0};
    for (std::size_t k = run; k > 0; --k) cycle.cycle.push_back(peaks[last + 1 - k].state);
    return cycle;
  }
  return std::nullopt;
}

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
std::optional<double> twin_exponent(const System& system, const State& initial) {
  constexpr double distance = 1e-7;
  constexpr int settling = 60;
  const std::size_t size = system.size;
  State both = initial;
  for (const double value : initial) both.push_back(value * (1 + distance));
  PeakFinder finder(twinned(system), both, 1e-6);
  double start = 0;
  double growth = 0;
  int count = 0;
  for (; count <= 400 && finder.next(); ++count) {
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
    if (count == settling) start = finder.path.time();
    if (count > settling) growth += std::log(apart / distance);
  }
  if (count < 2 * settling) return std::nullopt;
  return growth / (finder.path.time() - start);
}

}  // namespace

Attractor attractor_of_flow(const System& system, const State& initial) {
  PeakFinder finder(system, initial, 1e-8);
  std::vector<Peak> peaks;
  while (peaks.size() < 400) {
    std::optional<Peak> peak = finder.next();
    if (!peak) return {finder.diverged ? Attractor::Kind::divergence : Attractor::Kind::unsettled};
    if (peak->height < 1e-7 * peak->state[0]) {
      if (peaks.size() < 3 || peaks.back().height >= 1e-5 * peak->state[0]) continue;
      return {.kind = Attractor::Kind::equilibrium, .cycle = {peak->state}};
    }
    peaks.push_back(std::move(*peak));
    if (auto cycle = repeating(peaks)) return std::move(*cycle);
  }
  Attractor result{.lyapunov_exponent = twin_exponent(system, initial)};
  // Chaos needs a distance that grows a thousandfold, and peaks that do more than drift.
  const auto lower = [](const Peak& a, const Peak& b) { return a.height < b.height; };
  const bool drifting = std::is_sorted(peaks.begin() + 200, peaks.end(), lower) ||
                        std::is_sorted(peaks.rbegin(), peaks.rend() - 200, lower);
  if (!drifting && result.lyapunov_exponent.value_or(0) * peaks.back().time > std::log(1e3)) {
    result.kind = Attractor::Kind::chaos;
  }
  return result;
}

}  // namespace bracon
