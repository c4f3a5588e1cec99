#pragma once

#include <algorithm>
#include <stdexcept>
#include <string>

#include "bracon/model/replicate.hpp"
#include "bracon/models/catalogue.hpp"
#include "bracon/study/analysis.hpp"

namespace bracon {

/// A model of the catalogue at its defaults, but for the given keys.
struct Classical {
  const Model& model;
  Parameters parameters;

  explicit Classical(const std::string& name, const Parameters::Map& values = {})
      : model(named(name)), parameters(default_parameters(model.description)) {
    for (const auto& [key, value] : values) parameters.set(key, value);
  }

  const Equations& equations() const { return *model.description.equations; }
  Record run(std::uint64_t replicate = 0) const { return simulate(model, parameters, replicate); }
  double time(std::size_t index) const {
    return Schedule(model.description.clock, parameters).time(index);
  }

 private:
  static const Model& named(const std::string& name) {
    for (const Model& candidate : built_in_models()) {
      if (candidate.description.name == name) return candidate;
    }
    throw std::logic_error("no model " + name);
  }
};

}  // namespace bracon
