#include "study/output/swept.hpp"

#include <fmt/core.h>

#include "bracon/core/text.hpp"

namespace bracon::study {
namespace {

std::string with_values(std::string text, const std::vector<Parameter>& keys,
                        const Parameters& scenario, int digits, const std::string& except) {
  for (const Parameter& swept : keys) {
    if (swept.key == except || !scenario.has(swept.key)) continue;
    text += fmt::format("{}{} = {}", text.empty() ? "" : ", ", swept.key,
                        swept_value(swept, scenario, digits));
  }
  return text;
}

}  // namespace

std::string swept_value(const Parameter& swept, const Parameters& scenario, int digits) {
  if (!scenario.has(swept.key)) return "-";
  const Value& value = scenario.values().at(swept.key);
  if (const auto* real = std::get_if<double>(&value)) return fmt::format("{:.{}g}", *real, digits);
  if (const auto* choice = std::get_if<std::string>(&value)) return *choice;
  return printable(value_text(swept, value), std::string::npos);
}

std::string swept_values(const Experiment& experiment, const Parameters& scenario, int digits,
                         const std::string& except) {
  return with_values("", experiment.swept(), scenario, digits, except);
}

std::string scenario_label(const Experiment& experiment, std::uint64_t index, int digits,
                           const std::string& except) {
  return with_values(experiment.scenario_name(index), experiment.sweep_keys(),
                     experiment.scenario(index), digits, except);
}

}  // namespace bracon::study
