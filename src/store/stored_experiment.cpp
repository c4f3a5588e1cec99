#include "store/stored_experiment.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "bracon/core/error.hpp"
#include "bracon/core/text.hpp"
#include "bracon/experiment/inferred_parameters.hpp"
#include "bracon/store/declaration.hpp"
#include "store/layout.hpp"
#include "store/scenario_values.hpp"

namespace bracon {
namespace store {
namespace {

/// Whether the stored records hold all that `known` would read, in the same form.
bool holds_records(const Description& stored, const Description& known) {
  const auto holds = [](const auto& held, const auto& wanted) {
    return std::all_of(wanted.begin(), wanted.end(), [&](const auto& record) {
      return std::any_of(held.begin(), held.end(), [&](const auto& other) {
        return other.name == record.name && type_of(other) == type_of(record);
      });
    });
  };
  return stored.clock.kind == known.clock.kind && holds(stored.series, known.series) &&
         holds(stored.totals, known.totals) && holds(stored.distributions, known.distributions);
}

/// The experiment with the catalogue's model, unless that is absent or only a namesake. Without a
/// declaration, nothing says whether the stored model was built in.
std::optional<Experiment> with_code(const std::string& text, const std::string& name,
                                    const Catalogue& catalogue, const Description& stored,
                                    bool declared) {
  try {
    Experiment experiment = Experiment::stored(text, name, catalogue);
    const Description& known = experiment.model().description;
    const bool same =
        !declared || known.built_in == stored.built_in || known.summary == stored.summary;
    if (same && holds_records(stored, known)) return experiment;
  } catch (const InputError&) {
    return std::nullopt;
  }
  return std::nullopt;
}

Experiment without_code(const std::string& text, const std::string& name, const Model& model) {
  try {
    return Experiment::stored(text, name, {model});
  } catch (const std::logic_error& error) {
    throw FileError(error.what());
  }
}

Quantity described_quantity(hid_t file, const std::string& name) {
  const Id dataset(H5Oopen(file, name.c_str(), H5P_DEFAULT));
  return {name, text_attribute(dataset, "long_name"),
          enum_named<Quantity::Kind>(quantity_kinds, text_attribute(dataset, "kind"))};
}

/// What the attributes say of a result that has no declaration. Reading needs no name of an axis.
Description described_records(hid_t file) {
  const bool continuous = text_attribute(file, "clock") == "continuous";
  Description model{.name = text_attribute(file, "model"),
                    .summary = text_attribute(file, "model_summary"),
                    .clock = {continuous ? Clock::Kind::continuous : Clock::Kind::generations},
                    .revision = static_cast<int>(integer_attribute(file, "model_revision"))};
  for (const std::string& name : listed_names(file, "series")) {
    model.series.push_back(described_quantity(file, name));
  }
  for (const std::string& name : listed_names(file, "totals")) {
    model.totals.push_back(described_quantity(file, name));
  }
  for (const std::string& name : listed_names(file, "distributions")) {
    const Quantity values = described_quantity(file, name);
    const Id space(H5Dget_space(Id(H5Dopen2(file, name.c_str(), H5P_DEFAULT))));
    model.distributions.push_back({name, "", values.meaning,
                                   checked(H5Sget_simple_extent_ndims(space)) == 4,
                                   values.kind != Quantity::Kind::real});
  }
  return model;
}

Experiment undeclared_experiment(hid_t file, std::string text, const std::string& name,
                                 const Catalogue& catalogue) {
  Model model{described_records(file)};
  Description& stored = model.description;
  if (auto experiment = with_code(text, name, catalogue, stored, false)) return *experiment;

  std::vector<Parameter> swept;
  for (const std::string& key : listed_names(file, "coordinates")) {
    const Id dataset(H5Oopen(file, key.c_str(), H5P_DEFAULT));
    swept.push_back(
        {.key = key,
         .type = enum_named<Parameter::Type>(parameter_types, text_attribute(dataset, "kind")),
         .meaning = text_attribute(dataset, "long_name")});
  }
  stored.parameters = inferred_parameters(text, name, stored.clock, std::move(swept));
  // "cv2" needs a role that is not stored, and a reader asks only whether there was a [precision].
  constexpr std::string_view table = "\n[precision]\nstatistic = \"";
  if (const std::size_t at = text.rfind(std::string(table) + "cv2\"");
      at != std::string::npos && !stored.series.empty()) {
    text.replace(at + table.size(), 3, stored.series[0].name);
  }
  model.stored = [](std::uint64_t /*scenario*/) {
    return StoredScenario{
        .note =
            "This result does not say what its records are, beyond populations; the program "
            "that wrote it may have more to say."};
  };
  return without_code(text, name, model);
}

}  // namespace

Experiment read_experiment(hid_t file, const std::string& name, const Catalogue& catalogue) {
  const std::string text = text_attribute(file, "experiment");
  if (!has_attribute(file, "declaration"))
    return undeclared_experiment(file, text, name, catalogue);
  const std::string declaration = text_attribute(file, "declaration");
  const Description stored = declared_model(declaration, {}).description;
  if (auto experiment = with_code(text, name, catalogue, stored, true)) return *experiment;
  return without_code(text, name,
                      declared_model(declaration, catalogue, read_scenario_values(file)));
}

}  // namespace store

std::string declaration_text(const Experiment& experiment) {
  return store::declaration_json(experiment, !experiment.model().description.built_in);
}

Experiment declared_experiment(const std::string& text, const std::string& declaration,
                               const std::string& name, const Catalogue& catalogue) {
  if (declaration.empty()) return Experiment::stored(text, name, catalogue);
  try {
    const Model model = store::declared_model(declaration, catalogue);
    if (auto found = store::with_code(text, name, catalogue, model.description, true))
      return *found;
    return store::without_code(text, name, model);
  } catch (const store::FileError& error) {
    throw InputError(fmt::format("{} is damaged ({}); start the run again", name, error.what()));
  }
}

void require_model_code(const Experiment& experiment, const std::string& name) {
  if (!experiment.model().stored) return;
  const Description& model = experiment.model().description;
  throw InputError(fmt::format(
      "{}: this needs the code of its model, {} ({}), and this program has no model of that name "
      "with the same keys and records; use the program that wrote it. `summary`, `report` and "
      "`status` need no code",
      name, in_quotes(model.name), printable(model.summary)));
}

}  // namespace bracon
