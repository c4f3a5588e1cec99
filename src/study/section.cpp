#include "study/section.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <stdexcept>

namespace bracon::study {
namespace {

template <class Declared>
std::size_t index_by_name(const std::vector<Declared>& declared, std::string_view name) {
  for (std::size_t i = 0; i < declared.size(); ++i) {
    if (declared[i].name == name) return i;
  }
  throw std::logic_error(fmt::format("the model's theory names \"{}\", which it lacks", name));
}

std::string one_percentage(double share) {
  if (std::isnan(share)) return "-";
  // Nearly all must not read as all.
  return share > 0.999 && share < 1 ? fmt::format("{:.6g}%", 100 * share)
                                    : fmt::format("{:.3g}%", 100 * share);
}

std::string with_interval(const Estimate& estimate, std::string (*show)(double)) {
  if (!estimate.has_interval() || estimate.low == estimate.high) return show(estimate.value);
  return fmt::format("{} ({} to {})", show(estimate.value), show(estimate.low),
                     show(estimate.high));
}

}  // namespace

bool is_jump_process(const Scenario& scenario) {
  return scenario.description.equations != nullptr && scenario.parameters.has("method") &&
         scenario.parameters.choice("method") == "gillespie";
}

Estimate non_negative_mean(const RunningMean& values) {
  Estimate mean = values.estimate();
  if (mean.low < 0) mean.low = 0;
  return mean;
}

std::size_t index_of(const std::vector<Quantity>& declared, std::string_view name) {
  return index_by_name(declared, name);
}

std::size_t index_of(const std::vector<Distribution>& declared, std::string_view name) {
  return index_by_name(declared, name);
}

std::string figure(double value) {
  if (std::isnan(value)) return "-";
  if (std::isinf(value)) return value > 0 ? "infinite" : "-infinite";
  if (std::abs(value) >= 1000 && std::abs(value) < 1e12) return fmt::format("{:.0f}", value);
  return fmt::format("{:.4g}", value + 0.0);
}

std::string figure(const Estimate& estimate) { return with_interval(estimate, figure); }

std::string percent(const Estimate& share) { return with_interval(share, one_percentage); }

std::string time_words(const Scenario& scenario, double time) {
  const bool continuous = scenario.description.clock.kind == Clock::Kind::continuous;
  return fmt::format("{} {:.10g}", continuous ? "time" : "generation", time);
}

std::string window_words(const Scenario& scenario) {
  const Schedule& schedule = scenario.schedule;
  if (schedule.first_summarised() == schedule.size()) return "after the burn-in";
  return fmt::format("from {} to {:.10g}",
                     time_words(scenario, schedule.time(schedule.first_summarised())),
                     schedule.time(schedule.size() - 1));
}

std::string aligned(const std::vector<std::vector<std::string>>& rows) {
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  std::string text;
  for (const auto& row : rows) {
    std::string line = "  ";
    for (std::size_t i = 0; i < row.size(); ++i) line += fmt::format("  {:{}}", row[i], widths[i]);
    line.erase(line.find_last_not_of(' ') + 1);
    text += line;
    text += '\n';
  }
  return text;
}

}  // namespace bracon::study
