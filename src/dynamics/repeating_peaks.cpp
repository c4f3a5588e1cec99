#include "dynamics/repeating_peaks.hpp"

#include <algorithm>
#include <cmath>

namespace bracon {
namespace {

constexpr std::size_t longest_peak_run = 16;

// The latest first. Ripples are left out, as the solver sees them in one period and not the next.
std::vector<const Peak*> distinct_peaks(const std::vector<Peak>& peaks) {
  constexpr std::size_t wanted = 5 * longest_peak_run + 2;
  double tallest = 0;
  for (std::size_t back = 0; back < std::min(peaks.size(), wanted); ++back) {
    tallest = std::max(tallest, peaks[peaks.size() - 1 - back].height);
  }
  std::vector<const Peak*> distinct;
  for (auto peak = peaks.rbegin(); peak != peaks.rend() && distinct.size() < wanted; ++peak) {
    if (peak->height >= 1e-3 * tallest) distinct.push_back(&*peak);
    if (distinct.empty()) break;
  }
  return distinct;
}

}  // namespace

std::optional<PeakCycle> repeating_peaks(const std::vector<Peak>& peaks) {
  const std::vector<const Peak*> back = distinct_peaks(peaks);
  std::size_t tallest = 0;  // its rise is the best timed
  for (std::size_t run = 1; run <= longest_peak_run && 5 * run + 1 < back.size(); ++run) {
    if (back[run - 1]->height > back[tallest]->height) tallest = run - 1;
    const double height = back[tallest]->height;
    const auto repeats = [&](std::size_t shift, double share) {
      for (std::size_t i = 0; i < 4 * run; ++i) {
        if (std::abs(back[i]->state[0] - back[i % shift]->state[0]) > share * height) return false;
      }
      return true;
    };
    const auto time_of = [&](std::size_t runs) {
      return back[tallest]->rise_time - back[tallest + runs * run]->rise_time;
    };
    const double period = time_of(4) / 4;
    if (height < 1e-5 * back[0]->state[0]) continue;
    if (!repeats(run, 2e-5) || std::abs(time_of(1) - period) > 1e-4 * period) continue;
    // Peaks that close in on a cycle from alternate sides, or in a spiral, repeat in groups first.
    for (std::size_t part = 1; part < run; ++part) {
      if (run % part == 0 && repeats(part, 2e-3)) return std::nullopt;
    }
    Attractor cycle{Attractor::Kind::cycle, period, 0.0};
    for (std::size_t k = run; k > 0; --k) cycle.cycle.push_back(back[k - 1]->state);
    return PeakCycle{std::move(cycle), static_cast<std::size_t>(back[0] - back[run])};
  }
  return std::nullopt;
}

}  // namespace bracon
