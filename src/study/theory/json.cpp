#include <algorithm>
#include <nlohmann/json.hpp>
#include <ostream>

#include "study/output.hpp"
#include "study/theory/writer.hpp"

namespace bracon::study {
namespace {

Json number_or_null(std::optional<double> value) { return value ? Json(*value) : Json(); }

Json state_json(const Analysis& analysis, const State& state) {
  Json json = Json::object();
  for (std::size_t i = 0; i < state.size(); ++i) json[analysis.variables[i]] = state[i];
  return json;
}

Json matrix_json(const Matrix& matrix) {
  Field rows(matrix.size());
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (std::size_t j = 0; j < matrix.size(); ++j) rows[i].push_back(matrix(i, j));
  }
  return rows;
}

Json equilibrium_json(const Analysis& analysis, const Equilibrium& equilibrium) {
  const Linearisation& linear = equilibrium.linear;
  Json json;
  json["name"] = equilibrium.name;
  json["state"] = state_json(analysis, equilibrium.state);
  json["jacobian"] = matrix_json(linear.jacobian);
  if (analysis.kind == System::Kind::delay) json["lagged_jacobian"] = matrix_json(linear.lagged);
  Field pairs;
  for (const auto& value : linear.eigenvalues) pairs.push_back({value.real(), value.imag()});
  json["eigenvalues"] = pairs;
  json["eigenvalue_errors"] = linear.errors;
  json["stability"] = std::string(name_of(linear.stability));
  json["damped_period"] = number_or_null(linear.period);
  return json;
}

Json attractor_json(const Analysis& analysis, std::size_t most_values) {
  if (!analysis.attractor) return nullptr;
  const Attractor& attractor = *analysis.attractor;
  Json json;
  json["kind"] = std::string(name_of(attractor.kind));
  json["period"] = number_or_null(attractor.period);
  json["lyapunov_exponent"] = number_or_null(attractor.lyapunov_exponent);
  json["cycle"] = Json::array();
  for (const State& state : attractor.cycle) json["cycle"].push_back(state_json(analysis, state));
  json["lowest"] = state_json(analysis, attractor.lowest);
  json["highest"] = state_json(analysis, attractor.highest);
  json["neutral"] = attractor.neutral;
  json["disturbed"] = attractor.disturbed;
  json["crashed"] = attractor.crashed;
  json["phrase"] = phrase_of(attractor, analysis.variables);
  json["values"] = Json::object();
  for (std::size_t i = 0; i < attractor.values.size(); ++i) {
    std::vector<double> values = attractor.values[i];
    values.resize(std::min(values.size(), most_values));
    json["values"][analysis.variables[i]] = values;
  }
  return json;
}

Json curve_json(const Curve& curve) {
  Json json;
  json["x"] = curve.x;
  json["y"] = curve.y;
  return json;
}

Json plane_json(const Analysis& analysis, const Plane& plane) {
  Json json;
  json["flow"] = curve_json(plane.grid);
  for (const std::size_t axis : {0, 1}) {
    const std::string letter = axis == 0 ? "x" : "y";
    const std::string& name = analysis.variables[plane.variables[axis]];
    json[letter] = name;
    json[letter + "_range"] = std::vector<double>{0, plane.extents[axis]};
    json["flow"]["d" + letter] = plane.flow[axis];
    Json& lines = json["nullclines"][name] = Json::array();
    for (const Curve& line : plane.nullclines[axis]) lines.push_back(curve_json(line));
  }
  return json;
}

Json curves_json(const Analysis& analysis, const Curves& curves) {
  Json json = Json::object();
  if (curves.rule) {
    Json& rule = json[analysis.kind == System::Kind::map ? "map" : "rate"];
    rule = curve_json(*curves.rule);
    rule["variable"] = analysis.variables[0];
  }
  if (curves.plane) json["plane"] = plane_json(analysis, *curves.plane);
  return json;
}

Json turns_json(const StabilityChange& change) {
  const auto side = [](std::optional<Stability> stability) {
    return stability ? Json(std::string(name_of(*stability))) : Json();
  };
  Json turns = Json::array();
  for (const StabilityChange::Turn& turn : change.equilibria) {
    Json& json = turns.emplace_back();
    json["name"] = turn.name;
    json["below"] = side(turn.below);
    json["above"] = side(turn.above);
  }
  return turns;
}

class AnalysisJson final : public AnalysisWriter {
 public:
  AnalysisJson(std::ostream& out, const Experiment& experiment)
      : out_(out), experiment_(experiment) {}

  void begin(const Counterpart& first, System::Kind kind) override {
    const Description& description = experiment_.model().description;
    Json json;
    json["format_version"] = 1;
    json["model"] = description.name;
    json["kind"] = std::array{"map", "ode", "delay"}[static_cast<std::size_t>(kind)];
    json["spatial"] = first.equations->spatial;
    json["counterpart_of"] = description.equations ? Json() : Json(description.name);
    json["swept"] = Json::array();
    for (const Parameter& swept : experiment_.swept()) json["swept"].push_back(swept.key);
    out_ << json_opening(json) << "\n\"scenarios\":[";
  }

  void add(const AnalysedScenario& scenario) override {
    const Analysis& analysis = scenario.analysis;
    Json json;
    json["index"] = scenario.index;
    add_name(json, scenario.index);
    json["parameters"] = parameters_json(scenario.parameters);
    if (scenario.subject && !experiment_.model().description.equations) {
      Json& counterpart = json["counterpart"];
      counterpart["label"] = scenario.subject->label;
      counterpart["parameters"] = parameters_json(scenario.subject->parameters);
      counterpart["scale"] = scenario.subject->scale;
    }
    json["variables"] = analysis.variables;
    json["equilibria"] = Json::array();
    for (const Equilibrium& one : analysis.equilibria) {
      json["equilibria"].push_back(equilibrium_json(analysis, one));
    }
    json["attractor"] = attractor_json(analysis, scenario.attractor_values);
    json["properties"] = Json::object();
    for (const Property& one : analysis.properties) {
      std::visit([&](const auto& value) { json["properties"][one.name] = value; }, one.value);
    }
    json["notes"] = analysis.notes;
    if (scenario.curves) json["curves"] = curves_json(analysis, *scenario.curves);
    out_ << std::exchange(separator_, ",\n") << json_text(json);
  }

  void end(const std::vector<SweepLine>& lines) override {
    Json changes = Json::array();
    Json doublings = Json::array();
    for (const SweepLine& line : lines) {
      for (const StabilityChange& change : line.changes) {
        Json& json = changes.emplace_back(place(line, change.value));
        json["kind"] = change.kind;
        json["equilibria"] = turns_json(change);
      }
      for (const PeriodDoubling& doubling : line.doublings) {
        Json& json = doublings.emplace_back(place(line, doubling.value));
        json["below"] = doubling.below;
        json["above"] = doubling.above;
      }
    }
    out_ << "],\n\"stability_changes\":" << json_text(changes)
         << ",\n\"period_doublings\":" << json_text(doublings) << "}\n";
  }

 private:
  void add_name(Json& json, std::uint64_t index) const {
    if (!experiment_.names().empty()) json["name"] = experiment_.scenario_name(index);
  }

  Json place(const SweepLine& line, double value) const {
    Parameters held;
    for (const Parameter& swept : experiment_.swept()) {
      if (swept.key == line.key || !line.scenario.has(swept.key)) continue;
      held.set(swept.key, line.scenario.values().at(swept.key));
    }
    Json json;
    json["key"] = line.key;
    json["value"] = value;
    add_name(json, line.index);
    json["held"] = parameters_json(held);
    return json;
  }

  std::ostream& out_;
  const Experiment& experiment_;
  const char* separator_ = "\n";
};

}  // namespace

std::unique_ptr<AnalysisWriter> analysis_as_json(std::ostream& out, const Experiment& experiment) {
  return std::make_unique<AnalysisJson>(out, experiment);
}

}  // namespace bracon::study
