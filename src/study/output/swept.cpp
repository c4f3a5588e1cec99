#include "study/output/swept.hpp"

#include <fmt/core.h>

#include "bracon/core/text.hpp"

namespace bracon::study {

std::string swept_value(const Parameter& swept, const Parameters& scenario, int digits) {
  if (!scenario.has(swept.key)) return "-";
  const Value& value = scenario.values().at(swept.key);
  if (const auto* real = std::get_if<double>(&value)) return fmt::format("{:.{}g}", *real, digits);
  if (swept.type == Parameter::Type::choice) return std::get<std::string>(value);
  if (swept.type == Parameter::Type::text) return printable(scenario.text(swept.key));
  return printable(value_text(swept, value), std::string::npos);
}

std::string scenario_label(const Experiment& experiment, std::uint64_t index, int digits,
                           const std::string& except) {
  const Parameters scenario = experiment.scenario(index);
  std::string text = experiment.scenario_name(index);
  for (const Parameter& swept : experiment.sweep_keys()) {
    if (swept.key == except) continue;
    text += fmt::format("{}{} = {}", text.empty() ? "" : ", ", swept.key,
                        swept_value(swept, scenario, digits));
  }
  return text;
}

}  // namespace bracon::study
