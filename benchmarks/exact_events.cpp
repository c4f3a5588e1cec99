// The cost of an event of the method "exact" among still individuals, at three population sizes.
#include <fmt/core.h>
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <ctime>
#include <limits>

#include "bracon/model/replicate.hpp"
#include "bracon/models/catalogue.hpp"

namespace {

/// Processor time, over replicates that hold a million individuals in all, setting them up
/// included.
double nanoseconds_per_event(const bracon::Model& model, std::int64_t size) {
  bracon::Parameters parameters = bracon::default_parameters(model.description);
  parameters.set("method", "exact")
      .set("movement.kind", "none")
      .set("arena.side", std::sqrt(size))
      .set("population.size", size)
      .set("population.infectious", size / 100)
      .set("infection.beta", 4.0);
  const auto& series = model.description.series;
  const auto last = [&](const bracon::Record& record, const char* name) {
    const auto named = [&](const bracon::Quantity& quantity) { return quantity.name == name; };
    return record.series.at(std::find_if(series.begin(), series.end(), named) - series.begin())
        .back();
  };

  double events = 0;
  const std::clock_t start = std::clock();
  for (std::int64_t replicate = 0; replicate < 1'000'000 / size; ++replicate) {
    const bracon::Record record = bracon::simulate(model, parameters, replicate);
    events +=
        0.99 * static_cast<double>(size) - last(record, "susceptible") + last(record, "removed");
  }
  return 1e9 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC / events;
}

}  // namespace

int main() {
  const bracon::Model model = bracon::spatial_sir_model();
  constexpr std::array<std::int64_t, 3> sizes{10'000, 100'000, 1'000'000};
  std::array<double, sizes.size()> best{};
  best.fill(std::numeric_limits<double>::infinity());
  for (int round = 0; round < 3; ++round) {
    for (std::size_t i = 0; i < sizes.size(); ++i) {
      best[i] = std::min(best[i], nanoseconds_per_event(model, sizes[i]));
    }
  }
  fmt::print("individuals  ns per event  relative to {}\n", sizes[0]);
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    fmt::print("{:11}  {:12.0f}  {:.2f}\n", sizes[i], best[i], best[i] / best[0]);
  }
}
