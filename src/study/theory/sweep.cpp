#include "study/theory/sweep.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <map>

#include "study/output.hpp"

namespace bracon::study {
namespace {

struct LinePoints {
  std::uint64_t scenario;
  std::map<double, double> periods;  ///< by the key's value
};

bool is_continuous(const Parameter& parameter) {
  return parameter.type == Parameter::Type::real && parameter.key != "duration" &&
         !parameter.key.starts_with("record.");
}

std::vector<LinePoints> lines_along(const std::string& key, const Experiment& experiment,
                                    const std::vector<double>& periods) {
  std::vector<LinePoints> lines;
  std::map<std::string, std::size_t> by_held;
  for (std::uint64_t index = 0; index < experiment.scenario_count(); ++index) {
    const Parameters scenario = experiment.scenario(index);
    if (!scenario.has(key)) continue;
    const auto [line, is_new] =
        by_held.emplace(scenario_label(experiment, index, swept_digits, key), lines.size());
    if (is_new) lines.push_back({index});
    lines[line->second].periods[scenario.real(key)] = periods[index];
  }
  std::erase_if(lines, [](const LinePoints& line) { return line.periods.size() < 2; });
  return lines;
}

// The swept values, and more between them up to `wanted`, so that a coarse sweep hides little.
std::vector<double> refined(const LinePoints& line, std::size_t wanted) {
  const std::size_t parts = std::max<std::size_t>(1, wanted / (line.periods.size() - 1));
  std::vector<double> values;
  for (const auto& point : line.periods) {
    if (!values.empty()) {
      const double start = values.back();
      for (std::size_t part = 1; part < parts; ++part) {
        values.push_back(start + (point.first - start) * part / parts);
      }
    }
    values.push_back(point.first);
  }
  return values;
}

std::vector<PeriodDoubling> doublings_on(const LinePoints& line,
                                         const std::function<System(double)>& map_at,
                                         const State& initial) {
  std::vector<PeriodDoubling> all;
  for (auto a = line.periods.begin(), b = std::next(a); b != line.periods.end(); a = b++) {
    if (a->second == b->second) continue;
    // A cascade runs from the shorter period to the longer, or to chaos.
    const bool upwards = a->second > 0 && (b->second == 0 || a->second < b->second);
    auto found = upwards ? locate_period_doublings(map_at, initial, a->first, b->first)
                         : locate_period_doublings(map_at, initial, b->first, a->first);
    if (!upwards) std::reverse(found.begin(), found.end());
    all.insert(all.end(), found.begin(), found.end());
  }
  return all;
}

}  // namespace

std::optional<Counterpart> equations_for(const Description& description,
                                         const Parameters& parameters) {
  if (description.equations) {
    return Counterpart{description.name, description.name, description.equations, parameters};
  }
  const auto& theory = description.mean_field;
  return theory && theory->well_mixed ? theory->well_mixed(parameters) : std::nullopt;
}

std::vector<SweepLine> follow_sweep(const Experiment& experiment, System::Kind kind,
                                    const std::vector<double>& periods) {
  const Description& description = experiment.model().description;
  std::vector<SweepLine> found;
  for (const Parameter& parameter : experiment.sweep_keys()) {
    if (!is_continuous(parameter)) continue;
    const std::vector<LinePoints> lines = lines_along(parameter.key, experiment, periods);
    for (const LinePoints& points : lines) {
      SweepLine line{parameter.key, points.scenario, experiment.scenario(points.scenario)};
      const auto at = [&](double value) {
        return equations_for(description, line.scenario.set(line.key, value));
      };
      line.changes = locate_stability_changes(
          [&](double value) {
            const auto there = at(value);
            return there ? equilibria_of(*there->equations, there->parameters)
                         : std::vector<Equilibrium>();
          },
          refined(points, std::min<std::size_t>(200, 1000 / lines.size())), kind);
      const auto start = at(points.periods.begin()->first);
      if (start && kind == System::Kind::map) {
        const auto map_at = [&](double value) {
          const Counterpart there = at(value).value_or(*start);
          return there.equations->system(there.parameters);
        };
        line.doublings = doublings_on(points, map_at, start->equations->initial(start->parameters));
      }
      found.push_back(std::move(line));
    }
  }
  return found;
}

}  // namespace bracon::study
