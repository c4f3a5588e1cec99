#include <fmt/core.h>

#include "experiment/plan.hpp"
#include "experiment/text.hpp"

namespace bracon::planning {
namespace {

bool same_values(const Plan& a, const Plan& b, const std::string& key) {
  const auto i = a.sweep.find(key);
  const auto j = b.sweep.find(key);
  if (!i && !j) {
    if (!a.fixed.has(key) || !b.fixed.has(key)) return a.fixed.has(key) == b.fixed.has(key);
    return a.fixed.values().at(key) == b.fixed.values().at(key);
  }
  if (!i || !j || a.sweep.in_design(*i) != b.sweep.in_design(*j)) return false;
  const Axis& first = a.sweep.axes()[*i];
  const Axis& second = b.sweep.axes()[*j];
  if (first.size() != second.size()) return false;
  if (first.list().empty() && second.list().empty()) return first.text() == second.text();
  for (std::uint64_t k = 0; k < first.size(); ++k) {
    if (first.at(k) != second.at(k)) return false;
  }
  return true;
}

std::string values_text(const Plan& plan, const Parameter& parameter) {
  if (const auto axis = plan.sweep.find(parameter.key)) {
    return (plan.sweep.in_design(*axis) ? "sampled from " : "swept over ") +
           printable(plan.sweep.axes()[*axis].text());
  }
  if (!plan.fixed.has(parameter.key)) return "not given";
  return printable(value_text(parameter, plan.fixed.values().at(parameter.key)));
}

// The keys that both sweep, in the order of the first.
std::string shared_order(const Plan& plan, const Plan& other) {
  std::vector<std::string> keys;
  for (const Parameter& parameter : plan.swept) {
    if (other.sweep.find(parameter.key)) keys.push_back(parameter.key);
  }
  return "in the order " + listed(keys, ", ");
}

// The keys that are not parameters. All are there, always in the same order.
std::vector<std::pair<std::string, std::string>> other_keys(const Plan& plan) {
  const Design& design = plan.sweep.design();
  const bool designed = !design.kind.empty();
  const bool precise = plan.precision.has_value();
  const Precision precision = plan.precision.value_or(Precision{});
  const auto given = [](bool is, const std::string& text) { return is ? text : "not given"; };
  return {{"design.kind", given(designed, in_quotes(design.kind))},
          {"design.count", given(designed, std::to_string(design.count))},
          {"design.seed", given(design.seed.has_value(), std::to_string(design.seed.value_or(0)))},
          {"precision.statistic", given(precise, in_quotes(precision.statistic))},
          {"precision.half_width", given(precise, real_text(precision.half_width))},
          {"precision.relative", given(precise, precision.relative ? "true" : "false")},
          {"precision.least", given(precise, std::to_string(precision.least))},
          {"precision.batch", given(precise, std::to_string(precision.batch))}};
}

std::vector<Difference> plan_differences(const Plan& before, const Plan& after) {
  std::vector<Difference> found;
  const auto compare = [&](const std::string& key, const std::string& was, const std::string& is,
                           bool only_count) {
    if (was == is) return;
    found.push_back({key, fmt::format("{} was {} and is now {}", key, was, is), only_count});
  };
  const auto model_text = [](const Model& model) {
    return in_quotes(model.description.name) + (model.stored ? " of another program" : "");
  };
  compare("model", model_text(before.model), model_text(after.model), false);
  if (!found.empty()) return found;

  const bool same_shape =
      before.sweep.size() == after.sweep.size() && before.swept.size() == after.swept.size();
  for (const Parameter& parameter : after.parameters) {
    const std::string& key = parameter.key;
    if (same_values(before, after, key)) continue;
    const bool only_count = key == "replicates" && same_shape;
    const std::string was = values_text(before, parameter);
    const std::string is = values_text(after, parameter);
    compare(key, was, is, only_count);
    if (was == is)
      found.push_back({key, fmt::format("{}, {}, has other contents now", key, is), only_count});
  }
  compare("sweep", shared_order(before, after), shared_order(after, before), false);
  const auto was = other_keys(before);
  const auto is = other_keys(after);
  for (std::size_t i = 0; i < was.size(); ++i) {
    compare(was[i].first, was[i].second, is[i].second, was[i].first.starts_with("precision."));
  }
  return found;
}

}  // namespace
}  // namespace bracon::planning

std::vector<bracon::Difference> bracon::differences(const Experiment& before,
                                                    const Experiment& after) {
  return planning::plan_differences(*before.plan_, *after.plan_);
}
