// A model's declaration as JSON, and the model that can be made from it again.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "bracon/experiment/experiment.hpp"
#include "store/hdf5.hpp"

namespace bracon::store {

/// In the order of Parameter::Type and of Quantity::Kind.
inline constexpr std::array<std::string_view, 8> parameter_types{
    "flag", "integer", "real", "choice", "list", "file", "text", "texts"};
inline constexpr std::array<std::string_view, 3> quantity_kinds{"population", "count", "real"};

/// The position of `name` among those. Throws FileError.
template <class Enum, std::size_t Count>
Enum enum_named(const std::array<std::string_view, Count>& names, std::string_view name) {
  const auto* const found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) throw FileError("it declares the unknown kind " + std::string(name));
  return static_cast<Enum>(found - names.begin());
}

/// For how many scenarios the JSON itself holds anything.
inline constexpr std::uint64_t most_declared_scenarios = 10'000;

using ValueSource = std::function<ScenarioValues(std::uint64_t scenario)>;

std::string declaration_json(const Experiment& experiment, bool with_values);

/// Without `values`, it has those in the JSON. The catalogue lends the equations of its built-in
/// models to the mean field. Throws FileError.
Model declared_model(const std::string& json, const Catalogue& catalogue, ValueSource values = {});

}  // namespace bracon::store
