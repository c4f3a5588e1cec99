// Runs `spatial-sir` in-process, for the unit tests and the validation.
#pragma once

#include <cstdint>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "bracon/model/replicate.hpp"
#include "bracon/models/catalogue.hpp"

namespace bracon::sir::test {

using Changes = std::vector<std::pair<std::string, Value>>;

inline const Model& model() {
  static const Model instance = spatial_sir_model();
  return instance;
}

/// `base` with some keys changed.
inline Parameters with(Parameters base, const Changes& changes) {
  for (const auto& [key, value] : changes) base.set(key, value);
  return base;
}

inline Parameters defaults_with(const Changes& changes) {
  return with(default_parameters(model().description), changes);
}

inline Value table(const std::string& text) {
  return FileText{"table.csv", std::make_shared<const std::string>(text)};
}

inline Record run(const Parameters& parameters, std::uint64_t replicate = 0) {
  Record record = simulate(model(), parameters, replicate);
  if (record.outcome == Outcome::failed) throw std::runtime_error(record.error);
  return record;
}

template <class Declared>
std::size_t position(const std::vector<Declared>& declared, const std::string& name) {
  std::size_t i = 0;
  while (declared.at(i).name != name) ++i;
  return i;
}

inline const std::vector<double>& series(const Record& record, const std::string& name) {
  return record.series[position(model().description.series, name)];
}

inline double total(const Record& record, const std::string& name) {
  return record.totals[position(model().description.totals, name)];
}

inline std::vector<double> classes(const Record& record, const std::string& name) {
  const auto row = record.distributions[position(model().description.distributions, name)][0];
  return {row.begin(), row.end()};
}

inline const Snapshot& layer(const Record& record, const std::string& name, std::size_t time) {
  for (const Snapshot& snapshot : record.snapshots) {
    if (snapshot.layer == name && snapshot.time_index == time) return snapshot;
  }
  throw std::out_of_range("no snapshot of the " + name);
}

}  // namespace bracon::sir::test
