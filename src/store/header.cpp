#include "store/header.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include <array>
#include <boost/version.hpp>
#include <limits>

#include "bracon/core/version.hpp"
#include "store/column.hpp"
#include "store/declaration.hpp"
#include "store/layout.hpp"
#include "store/scenario_values.hpp"

namespace bracon::store {
namespace {

template <class Named>
void set_names(hid_t root, const char* attribute, const std::vector<Named>& all,
               std::string Named::*name) {
  std::string names;
  for (const Named& each : all) names += (names.empty() ? "" : " ") + each.*name;
  if (!names.empty()) set_text(root, attribute, names);
}

std::string library_versions() {
  unsigned major = 0;
  unsigned minor = 0;
  unsigned patch = 0;
  checked(H5get_libversion(&major, &minor, &patch));
  return fmt::format("compiler {}; Boost {}.{}.{}; HDF5 {}.{}.{}; zlib {}", compiler(),
                     BOOST_VERSION / 100000, BOOST_VERSION / 100 % 1000, BOOST_VERSION % 100, major,
                     minor, patch, zlibVersion());
}

void write_root_attributes(hid_t root, const Experiment& experiment) {
  const Description& model = experiment.model().description;
  set_text(root, "format", format_name);
  set_integer(root, "format_version", format_version);
  set_text(root, "experiment", experiment.text());
  set_text(root, "declaration", declaration_json(experiment, false));
  set_text(root, "model", model.name);
  set_text(root, "model_summary", model.summary);
  set_text(root, "clock",
           model.clock.kind == Clock::Kind::generations ? "generations" : "continuous");
  set_names(root, "series", model.series, &Quantity::name);
  set_names(root, "totals", model.totals, &Quantity::name);
  set_names(root, "distributions", model.distributions, &Distribution::name);
  set_names(root, "coordinates", experiment.swept(), &Parameter::key);
  set_text(root, "version", version());
  set_text(root, "commit", commit());
  set_text(root, "libraries", library_versions());
}

void write_time_axis(Output& output, const Experiment& experiment) {
  ColumnWriter column(output, output.root(), "time", Type::real, experiment.times().size());
  for (const double time : experiment.times()) column.add_real(time);
  const hid_t dataset = column.finish();
  output.add_axis("time", dataset, "time since the initial state");
  const bool discrete = experiment.model().description.clock.kind == Clock::Kind::generations;
  set_text(dataset, "units", discrete ? "generations" : "model time");
}

/// The values of one swept key.
class SweptKey {
 public:
  SweptKey(Output& output, const Parameter& parameter)
      : parameter_(parameter),
        form_(parameter.key == "seed" ? Form{"integer", Type::uint64}
                                      : forms.at(static_cast<std::size_t>(parameter.type))),
        column_(output, output.root(), parameter.key, form_.type) {}

  void add(const Parameters& scenario) {
    const std::string& key = parameter_.key;
    if (!scenario.has(key)) return add_absent();
    switch (parameter_.type) {
      case Parameter::Type::flag: return column_.add_integer(scenario.flag(key) ? 1 : 0);
      case Parameter::Type::integer: return column_.add_integer(scenario.integer(key));
      case Parameter::Type::real: return column_.add_real(scenario.real(key));
      case Parameter::Type::choice: return column_.add_text(scenario.choice(key));
      case Parameter::Type::text: return column_.add_text(scenario.text(key));
      case Parameter::Type::texts:
      case Parameter::Type::list:
        return column_.add_text(value_text(parameter_, scenario.values().at(key)));
      case Parameter::Type::file: return column_.add_text(scenario.file(key).name);
    }
  }

  void finish(Output& output) {
    const hid_t dataset = column_.finish();
    output.describe(dataset, {"scenario"}, parameter_.meaning);
    set_text(dataset, "role", "parameter");
    set_text(dataset, "kind", form_.kind);
    // Only where needed: with a fill value xarray shows integers as floats.
    if (any_absent_ && form_.type != Type::text) {
      const double fill =
          form_.type == Type::real ? missing : static_cast<double>(absent_integer());
      set_numbers(dataset, "_FillValue", form_.type, {fill});
    }
  }

 private:
  struct Form {
    const char* kind;
    Type type;
  };
  /// In the order of Parameter::Type.
  static constexpr std::array<Form, 8> forms{{{"flag", Type::int8},
                                              {"integer", Type::int64},
                                              {"real", Type::real},
                                              {"choice", Type::text},
                                              {"list", Type::text},
                                              {"file", Type::text},
                                              {"text", Type::text},
                                              {"texts", Type::text}}};

  std::int64_t absent_integer() const {
    return form_.type == Type::int8 ? -1 : std::numeric_limits<std::int64_t>::min();
  }
  void add_absent() {
    any_absent_ = true;
    if (form_.type == Type::text) return column_.add_text("");
    if (form_.type == Type::real) return column_.add_real(missing);
    column_.add_integer(absent_integer());
  }

  const Parameter& parameter_;
  Form form_;
  ColumnWriter column_;
  bool any_absent_ = false;
};

void write_swept_keys(Output& output, const Experiment& experiment) {
  std::vector<SweptKey> keys;
  keys.reserve(experiment.swept().size());
  for (const Parameter& parameter : experiment.swept()) keys.emplace_back(output, parameter);
  for (std::uint64_t i = 0; !keys.empty() && i < experiment.scenario_count(); ++i) {
    const Parameters scenario = experiment.scenario(i);
    for (SweptKey& key : keys) key.add(scenario);
  }
  for (SweptKey& key : keys) key.finish(output);
}

void write_scenario_names(Output& output, const Experiment& experiment) {
  if (experiment.names().empty()) return;
  constexpr const char* name = "_scenario_name";  // no name of a model's starts with an underscore
  ColumnWriter column(output, output.root(), name, Type::text);
  for (std::uint64_t i = 0; i < experiment.scenario_count(); ++i) {
    column.add_text(experiment.scenario_name(i));
  }
  output.describe(column.finish(), {"scenario"}, "name of the scenario");
  // The root's attribute of this name lists the swept keys alone.
  set_text(Id(H5Dopen2(output.root(), "scenario", H5P_DEFAULT)), "coordinates", name);
}

}  // namespace

void write_header(Output& output, const Experiment& experiment, const Extent& extent) {
  write_root_attributes(output.root(), experiment);
  write_counting_axis(output, "scenario", extent.scenarios, "combination of the swept keys");
  write_counting_axis(output, "replicate", extent.replicates, "independent run of a scenario");
  write_time_axis(output, experiment);
  write_swept_keys(output, experiment);
  write_scenario_names(output, experiment);
  write_scenario_values(output, experiment);
}

}  // namespace bracon::store
