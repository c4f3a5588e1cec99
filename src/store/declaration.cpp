#include "store/declaration.hpp"

#include <cmath>
#include <limits>
#include <nlohmann/json.hpp>

#include "bracon/model/mean_field.hpp"
#include "store/scenario_values.hpp"

namespace bracon::store {
namespace {

using Json = nlohmann::ordered_json;
using Text = std::string;

/// JSON has no numbers but finite ones.
Json encoded_number(double number) {
  if (std::isnan(number)) return nullptr;
  return std::isinf(number) ? Json(number > 0 ? "inf" : "-inf") : Json(number);
}

double decoded_number(const Json& json) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  if (json.is_string()) return json.get<Text>() == "inf" ? infinity : -infinity;
  return json.is_null() ? missing : json.get<double>();
}

Json encoded_value(const Value& value) {
  const auto encode = [](const auto& held) -> Json {
    if constexpr (std::is_same_v<decltype(held), const FileText&>) {
      return {{"name", held.name}, {"text", *held.text}};
    } else {
      return held;
    }
  };
  return std::visit(encode, value);
}

Value decoded_value(const Json& json) {
  if (json.is_boolean()) return json.get<bool>();
  if (json.is_number_integer()) return json.get<std::int64_t>();
  if (json.is_string()) return json.get<Text>();
  if (json.is_array()) return json.get<std::vector<double>>();
  if (!json.is_object()) return decoded_number(json);
  return FileText{json.at("name").get<Text>(),
                  std::make_shared<const Text>(json.at("text").get<Text>())};
}

Json encoded(const Parameter& parameter) {
  Json json{{"key", parameter.key},
            {"type", parameter_types.at(static_cast<std::size_t>(parameter.type))},
            {"meaning", parameter.meaning}};
  if (parameter.fallback) json["default"] = encoded_value(*parameter.fallback);
  if (std::isfinite(parameter.range.low)) json["low"] = parameter.range.low;
  if (std::isfinite(parameter.range.high)) json["high"] = parameter.range.high;
  if (parameter.range.excludes_low) json["excludes_low"] = true;
  if (!parameter.choices.empty()) json["choices"] = parameter.choices;
  if (!parameter.condition_key.empty()) {
    json["condition_key"] = parameter.condition_key;
    json["condition_values"] = parameter.condition_values;
  }
  if (!parameter.alternative_key.empty()) json["alternative_key"] = parameter.alternative_key;
  return json;
}

Parameter decoded_parameter(const Json& json) {
  Parameter parameter{
      .key = json.at("key").get<Text>(),
      .type = enum_named<Parameter::Type>(parameter_types, json.at("type").get<Text>()),
      .range = {json.value("low", any_number.low), json.value("high", any_number.high),
                json.value("excludes_low", false)},
      .choices = json.value("choices", std::vector<Text>{}),
      .meaning = json.at("meaning").get<Text>(),
      .condition_key = json.value("condition_key", ""),
      .condition_values = json.value("condition_values", std::vector<Text>{}),
      .alternative_key = json.value("alternative_key", "")};
  if (json.contains("default")) parameter.fallback = decoded_value(json.at("default"));
  return parameter;
}

Json encoded(const Quantity& quantity) {
  return {{"name", quantity.name},
          {"meaning", quantity.meaning},
          {"kind", quantity_kinds.at(static_cast<std::size_t>(quantity.kind))}};
}

Quantity decoded_quantity(const Json& json) {
  return {json.at("name").get<Text>(), json.at("meaning").get<Text>(),
          enum_named<Quantity::Kind>(quantity_kinds, json.at("kind").get<Text>())};
}

Json encoded(const Distribution& distribution) {
  return {{"name", distribution.name},
          {"axis", distribution.axis},
          {"meaning", distribution.meaning},
          {"at_every_time", distribution.at_every_time},
          {"whole_numbers", distribution.whole_numbers}};
}

Distribution decoded_distribution(const Json& json) {
  return {json.at("name").get<Text>(), json.at("axis").get<Text>(), json.at("meaning").get<Text>(),
          json.at("at_every_time").get<bool>(), json.at("whole_numbers").get<bool>()};
}

Json encoded(const RecordRole& declared) {
  Json json{{"record", declared.record}, {"role", role_name(declared.role)}};
  if (!declared.of.empty()) json["of"] = declared.of;
  if (!declared.by.empty()) json["by"] = declared.by;
  return json;
}

template <class Declared>
Json encoded_list(const std::vector<Declared>& all) {
  Json list = Json::array();
  for (const Declared& each : all) list.push_back(encoded(each));
  return list;
}

Description decoded_description(const Json& json) {
  const Json& clock = json.at("clock");
  const bool continuous = clock.at("kind").get<Text>() == "continuous";
  Description model{.name = json.at("name").get<Text>(),
                    .summary = json.at("summary").get<Text>(),
                    .clock = {continuous ? Clock::Kind::continuous : Clock::Kind::generations,
                              clock.at("length").get<double>(), clock.at("interval").get<double>(),
                              clock.at("snapshot_every").get<double>()},
                    .replicates = json.at("replicates").get<std::int64_t>(),
                    .revision = json.at("revision").get<int>(),
                    .built_in = json.at("built_in").get<bool>()};
  for (const Json& each : json.at("parameters"))
    model.parameters.push_back(decoded_parameter(each));
  for (const Json& each : json.at("series")) model.series.push_back(decoded_quantity(each));
  for (const Json& each : json.at("totals")) model.totals.push_back(decoded_quantity(each));
  for (const Json& each : json.at("distributions")) {
    model.distributions.push_back(decoded_distribution(each));
  }
  for (const Json& each : json.at("roles")) {
    RecordRole declared{
        each.at("record").get<Text>(), {}, each.value("of", ""), each.value("by", "")};
    // A role of a later version is passed over.
    if (role_named(each.at("role").get<Text>(), declared.role)) model.roles.push_back(declared);
  }
  return model;
}

/// The state after one unit of time, which tells equations from others of the same name.
State state_at_one(const Equations& equations, const Parameters& parameters) {
  return solve(equations, parameters, std::array{0.0, 1.0}, 10'000).rows.back();
}

Json encoded_counterpart(const MeanField& theory, const Parameters& scenario) {
  const std::optional<Counterpart> counterpart = theory.well_mixed(scenario);
  if (!counterpart) return nullptr;
  Json json{{"label", counterpart->label}, {"model", counterpart->model}};
  if (counterpart->model.empty()) return json;
  json["scale"] = counterpart->scale;
  json["parameters"] = Json::object();
  for (const auto& [key, value] : counterpart->parameters.values()) {
    json["parameters"][key] = encoded_value(value);
  }
  json["matches"] = Json::object();
  for (const Counterpart::Match& match : counterpart->matches) {
    json["matches"][match.series] = match.variable;
  }
  json["state_at_1"] = state_at_one(*counterpart->equations, counterpart->parameters);
  return json;
}

using Library = std::map<Text, std::shared_ptr<const Equations>>;

std::optional<Counterpart> decoded_counterpart(const Json& json, const Library& library) {
  if (json.is_null()) return std::nullopt;
  Counterpart counterpart{json.value("label", "the well-mixed equations"), json.value("model", "")};
  const auto found = library.find(counterpart.model);
  if (found == library.end()) return counterpart;
  try {
    counterpart.scale = json.at("scale").get<double>();
    for (const auto& entry : json.at("parameters").items()) {
      counterpart.parameters.set(entry.key(), decoded_value(entry.value()));
    }
    const std::vector<Text>& variables = found->second->variables;
    for (const auto& entry : json.at("matches").items()) {
      const Text variable = entry.value().get<Text>();
      if (std::count(variables.begin(), variables.end(), variable) == 0) return counterpart;
      counterpart.matches.push_back({entry.key(), variable});
    }
    const State here = state_at_one(*found->second, counterpart.parameters);
    const auto there = json.at("state_at_1").get<State>();
    const auto agree = [](double a, double b) { return std::abs(a - b) <= 1e-6 * std::abs(a); };
    if (!here.empty() && std::equal(here.begin(), here.end(), there.begin(), there.end(), agree)) {
      counterpart.equations = found->second;
    }
  } catch (const std::exception&) {
    return counterpart;  // the built-in equations of that name read other keys
  }
  return counterpart;
}

Json encoded_mean_field(const Experiment& experiment, std::uint64_t scenarios) {
  const Description& model = experiment.model().description;
  Json json{{"aggregated", static_cast<bool>(model.mean_field->aggregated)}};
  if (!model.mean_field->well_mixed) return json;
  Json& all = json["well_mixed"] = Json::array();
  // Every program has the code of the built-in models.
  for (std::uint64_t i = 0; !model.built_in && i < scenarios; ++i) {
    try {
      all.push_back(encoded_counterpart(*model.mean_field, experiment.scenario(i)));
    } catch (const std::exception&) {
      all.push_back(Json::object());  // a fault in the theory must not cost the run its result
    }
  }
  return json;
}

std::shared_ptr<const MeanField> decoded_mean_field(const Json& json, std::uint64_t scenario,
                                                    const Library& library) {
  auto theory = std::make_shared<MeanField>();
  if (json.contains("well_mixed")) {
    const Json& all = json.at("well_mixed");
    auto counterpart =
        decoded_counterpart(scenario < all.size() ? all.at(scenario) : Json::object(), library);
    theory->well_mixed = [counterpart](const Parameters& /*scenario*/) { return counterpart; };
  }
  if (json.value("aggregated", false)) {
    theory->aggregated = [](const Parameters& /*scenario*/, double /*k*/) {
      return Counterpart{"the equations at the fitted k"};
    };
  }
  return theory;
}

StoredScenario decoded_scenario(const Json& json, std::uint64_t scenario, const Library& library,
                                const ValueSource& values) {
  StoredScenario stored;
  if (json.contains("mean_field")) {
    stored.mean_field = decoded_mean_field(json.at("mean_field"), scenario, library);
  }
  if (values) {
    stored.values = values(scenario);
  } else if (json.contains("scenario_values") && scenario < json.at("scenario_values").size()) {
    for (const auto& entry : json.at("scenario_values").at(scenario).items()) {
      stored.values[entry.key()] = decoded_number(entry.value());
    }
  } else {
    stored.note =
        "Saved work lacks the values of this scenario, such as R0 or the search radius; the "
        "model's own program has them, as will the finished result.";
  }
  return stored;
}

}  // namespace

std::string declaration_json(const Experiment& experiment, bool with_values) {
  const Description& model = experiment.model().description;
  const bool continuous = model.clock.kind == Clock::Kind::continuous;
  Json json{{"name", model.name},
            {"summary", model.summary},
            {"built_in", model.built_in},
            {"revision", model.revision},
            {"replicates", model.replicates},
            {"clock",
             {{"kind", continuous ? "continuous" : "generations"},
              {"length", model.clock.length},
              {"interval", model.clock.interval},
              {"snapshot_every", model.clock.snapshot_every}}},
            {"parameters", encoded_list(model.parameters)},
            {"series", encoded_list(model.series)},
            {"totals", encoded_list(model.totals)},
            {"distributions", encoded_list(model.distributions)},
            {"roles", encoded_list(roles_of(model))}};
  const std::uint64_t scenarios = std::min(experiment.scenario_count(), most_declared_scenarios);
  if (model.mean_field) json["mean_field"] = encoded_mean_field(experiment, scenarios);
  for (std::uint64_t i = 0; with_values && i < scenarios; ++i) {
    Json values = Json::object();
    for (const auto& [name, value] : storable_values(experiment, i)) {
      values[name] = encoded_number(value);
    }
    json["scenario_values"].push_back(std::move(values));
  }
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

Model declared_model(const std::string& json, const Catalogue& catalogue, ValueSource values) {
  Library library;
  for (const Model& model : catalogue) {
    const Description& known = model.description;
    if (known.built_in && known.equations) library.emplace(known.name, known.equations);
  }
  try {
    const auto parsed = std::make_shared<const Json>(Json::parse(json));
    return {.description = decoded_description(*parsed),
            .stored = [parsed, library, values = std::move(values)](std::uint64_t scenario) {
              return decoded_scenario(*parsed, scenario, library, values);
            }};
  } catch (const Json::exception&) {
    throw FileError("its declaration cannot be read");
  }
}

}  // namespace bracon::store
