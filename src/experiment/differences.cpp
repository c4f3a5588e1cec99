#include <fmt/core.h>
#include <algorithm>
#include <set>

#include "bracon/model/schedule.hpp"
#include "experiment/plan.hpp"
#include "experiment/text.hpp"
#include "experiment/values.hpp"

namespace bracon::planning {
namespace {

// An experiment as one of its named scenarios has it.
struct Side {
  const Plan& plan;
  const NamedScenario& scenario;

  const Value* fixed(const std::string& key) const { return scenario.find(plan.fixed, key); }
};

bool same_values(const Side& before, const Side& after, const std::string& key) {
  const Plan& a = before.plan;
  const Plan& b = after.plan;
  const auto i = a.sweep.find(key);
  const auto j = b.sweep.find(key);
  if (!i && !j) return same_value(before.fixed(key), after.fixed(key));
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

std::string values_text(const Side& side, const Parameter& parameter) {
  const Plan& plan = side.plan;
  if (const auto axis = plan.sweep.find(parameter.key)) {
    return (plan.sweep.in_design(*axis) ? "sampled from " : "swept over ") +
           printable(plan.sweep.axes()[*axis].text());
  }
  const Value* value = side.fixed(parameter.key);
  return value ? printable(value_text(parameter, *value)) : "not given";
}

bool a_scenario_changes(const Plan& plan, const std::string& key) {
  return std::any_of(plan.named.begin(), plan.named.end(),
                     [&](const NamedScenario& scenario) { return scenario.changes.contains(key); });
}

// The first place at which two lists part. `noun` stands before each text that is quoted.
std::string list_change(const std::string& noun, const std::vector<std::string>& before,
                        const std::vector<std::string>& after) {
  const auto shown = [](const std::string& text) { return '"' + printable(text) + '"'; };
  const auto [was, is] = std::mismatch(before.begin(), before.end(), after.begin(), after.end());
  if (was == before.end()) return fmt::format("{} {} is new", noun, shown(*is));
  if (is == after.end()) return fmt::format("{} {} is gone", noun, shown(*was));
  return fmt::format("{} {} stands where {} stood", noun, shown(*is), shown(*was));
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

// Equal keys give other records where one plan ends its runs at their last whole interval.
std::optional<Difference> other_end(const Plan& before, const Plan& after) {
  const Clock& was = before.model.description.clock;
  const Clock& is = after.model.description.clock;
  if (is.kind != Clock::Kind::continuous || was.whole_intervals == is.whole_intervals) return {};
  Parameters parameters = after.fixed;
  for (std::uint64_t scenario = 0; scenario < after.sweep.size(); ++scenario) {
    for (std::size_t axis = 0; axis < after.swept.size(); ++axis) {
      parameters.set(after.swept[axis].key, after.sweep.value(axis, scenario));
    }
    const Schedule cut(was.whole_intervals ? was : is, parameters);
    if (!Schedule(was.whole_intervals ? is : was, parameters).ends_between_records()) continue;
    return Difference{"duration",
                      fmt::format("an earlier version ended a run of duration {} at {:.10g}, its "
                                  "last whole record.interval, and this one runs to the end",
                                  parameters.real("duration"), cut.time(cut.size() - 1))};
  }
  return {};
}

// The experiments of a written model may have different keys.
std::vector<Parameter> keys_of_either(const Plan& before, const Plan& after) {
  std::vector<Parameter> keys = after.parameters;
  if (!after.model.written) return keys;
  std::set<std::string_view> known;
  for (const Parameter& parameter : after.parameters) known.insert(parameter.key);
  for (const Parameter& parameter : before.parameters) {
    if (!known.contains(parameter.key)) keys.push_back(parameter);
  }
  return keys;
}

std::vector<std::string> series_names(const Plan& plan) {
  std::vector<std::string> names;
  names.reserve(plan.model.description.series.size());
  for (const Quantity& series : plan.model.description.series) names.push_back(series.name);
  return names;
}

bool only_counts(const std::vector<Difference>& found) {
  return std::all_of(found.begin(), found.end(), [](const auto& one) { return one.only_count; });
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
  const auto compare_values = [&](const Parameter& parameter, const Side& old_side,
                                  const Side& new_side) {
    const std::string& key = parameter.key;
    if (same_values(old_side, new_side, key)) return;
    const std::string& name = new_side.scenario.name;
    const std::string subject = name.empty() ? key : key + " in the scenario " + in_quotes(name);
    if (parameter.type == Parameter::Type::texts && old_side.fixed(key) && new_side.fixed(key)) {
      const auto texts = [&](const Side& side) {
        return split_texts(std::get<std::string>(*side.fixed(key)));
      };
      found.push_back({key, list_change("in " + subject + ",", texts(old_side), texts(new_side))});
      return;
    }
    const std::string was = values_text(old_side, parameter);
    const std::string is = values_text(new_side, parameter);
    found.push_back({key,
                     was == is ? fmt::format("{}, {}, has other contents now", subject, is)
                               : fmt::format("{} was {} and is now {}", subject, was, is),
                     key == "replicates" && same_shape});
  };
  const bool same_names = before.names == after.names;
  if (!same_names) {
    found.push_back({"scenarios", list_change("the scenario", before.names, after.names)});
  }
  const NamedScenario unchanged;
  for (const Parameter& parameter : keys_of_either(before, after)) {
    if (!a_scenario_changes(before, parameter.key) && !a_scenario_changes(after, parameter.key)) {
      compare_values(parameter, {before, unchanged}, {after, unchanged});
      continue;
    }
    for (std::size_t i = 0; same_names && i < after.named.size(); ++i) {
      compare_values(parameter, {before, before.named[i]}, {after, after.named[i]});
    }
  }
  const std::vector<std::string> old_series = series_names(before);
  if (after.model.written && only_counts(found) && old_series != series_names(after)) {
    found.push_back({"model", list_change("the series", old_series, series_names(after))});
  }
  compare("sweep", shared_order(before, after), shared_order(after, before), false);
  const auto was = other_keys(before);
  const auto is = other_keys(after);
  for (std::size_t i = 0; i < was.size(); ++i) {
    compare(was[i].first, was[i].second, is[i].second, was[i].first.starts_with("precision."));
  }
  if (only_counts(found)) {
    if (auto end = other_end(before, after)) found.push_back(std::move(*end));
  }
  return found;
}

}  // namespace
}  // namespace bracon::planning

std::vector<bracon::Difference> bracon::differences(const Experiment& before,
                                                    const Experiment& after) {
  return planning::plan_differences(*before.plan_, *after.plan_);
}
