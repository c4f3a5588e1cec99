#include "model/measures.hpp"

#include <algorithm>

#include "model/lookup.hpp"

namespace bracon {
namespace {

class MeasureLister {
 public:
  using Scale = Measure::Scale;
  using Source = Measure::Source;

  MeasureLister(const Description& description, Randomness randomness)
      : description_(description), roles_(roles_of(description)) {
    add_means(description.series, "The mean after the burn-in of: ");
    add_means(description.totals, "The mean over replicates of: ");
    std::vector<std::string> mortal = series_names(!randomness.jump_process);
    std::erase_if(mortal, [&](const std::string& name) {
      return !has_role(roles_, name, Role::population) && !holds_individuals(description, name);
    });
    add_persistence(mortal);
    if (randomness.stochastic && !mortal.empty()) {
      add("over_limit", "chance of going over the limit",
          "The share of replicates that passed the population limit", Source::outcomes,
          Scale::share);
    }
    if (has(Role::counts_per_individual)) add_counts();
    if (randomness.stochastic && description.clock.kind == Clock::Kind::generations) {
      add_stability(series_names(has(Role::population)));
    }
    if (randomness.stochastic &&
        (has(Role::final_size) || (has(Role::susceptible) && has(Role::infectious)))) {
      add_outbreaks();
    }
  }

  const Measures& measures() const { return measures_; }

 private:
  static std::string spaced(std::string name) {
    std::replace(name.begin(), name.end(), '_', ' ');
    return name;
  }

  bool has(Role role) const { return find_role(roles_, role) != nullptr; }

  std::vector<std::string> series_names(bool only_populations) const {
    std::vector<std::string> names;
    for (const Quantity& series : description_.series) {
      if (!only_populations || has_role(roles_, series.name, Role::population)) {
        names.push_back(series.name);
      }
    }
    return names;
  }

  void add(const std::string& id, const std::string& label, const std::string& meaning,
           Source source, Scale scale = Scale::plain) {
    const bool taken =
        find_declared(description_.series, id) || find_declared(description_.totals, id);
    measures_.push_back({taken ? "summary." + id : id, id, label, meaning, source, scale});
  }

  void add_means(const std::vector<Quantity>& quantities, const std::string& opening) {
    for (const Quantity& quantity : quantities) {
      const std::string& name = quantity.name;
      measures_.push_back({name, "mean_" + name, "mean " + spaced(name),
                           opening + (quantity.meaning.empty() ? name : quantity.meaning)});
    }
  }

  void add_persistence(const std::vector<std::string>& names) {
    if (names.empty()) return;
    add("persistence", names.size() > 1 ? "chance that all persist" : "chance of persisting",
        "The share of replicates in which no population is extinct at the end", Source::persistence,
        Scale::share);
    if (names.size() == 1) return;
    for (const std::string& name : names) {
      add("persistence_" + name, "persistence of " + spaced(name),
          "The share of replicates that still have " + name + " at the end", Source::persistence,
          Scale::share);
    }
  }

  void add_counts() {
    add("cv2", "CV^2", "(variance - mean) / mean^2 of the counts per individual; 0 if Poisson",
        Source::cv2);
    add("k", "aggregation k",
        "The negative binomial's k of the counts per individual; infinite if Poisson",
        Source::counts, Scale::k);
    add("inverse_k", "1/k", "1/k, which rises with aggregation and is 0 if Poisson",
        Source::counts);
  }

  void add_stability(const std::vector<std::string>& names) {
    if (names.empty()) return;
    for (const std::string& name : names) {
      add("sd_log_" + name, "sd of log " + spaced(name),
          "The size of the swings: the standard deviation of log " + name + " within replicates",
          Source::stability);
      if (name == names.front()) measures_.back().alias = "sd_log";
    }
    add("modulus", "modulus of return",
        "The factor by which a departure from the mean shrinks in a generation", Source::stability);
    add("period", "period in generations", "The period of the swings; infinite without cycles",
        Source::stability);
  }

  void add_outbreaks() {
    add("p_major", "chance of a major outbreak", "The share of replicates with a major outbreak",
        Source::outbreak, Scale::share);
    for (const std::string name : {"final_size", "peak", "peak_time", "duration", "front_speed"}) {
      if (name == "front_speed" && !has(Role::front)) continue;
      add("major_" + name, spaced(name) + " of major outbreaks",
          "The mean " + spaced(name) + " of the major outbreaks alone", Source::outbreak);
    }
  }

  const Description& description_;
  Roles roles_;
  Measures measures_;
};

}  // namespace

Measures measures_of(const Description& description, Randomness randomness) {
  return MeasureLister(description, randomness).measures();
}

const Measure* find_measure(const Measures& measures, std::string_view name) {
  if (name.empty()) return nullptr;
  for (const auto member : {&Measure::name, &Measure::id, &Measure::alias}) {
    for (const Measure& measure : measures) {
      if (measure.*member == name) return &measure;
    }
  }
  return nullptr;
}

std::vector<std::string> measure_names(const Measures& measures) {
  std::vector<std::string> names;
  for (const auto member : {&Measure::name, &Measure::id, &Measure::alias}) {
    for (const Measure& measure : measures) {
      const std::string& name = measure.*member;
      if (member == &Measure::name || (!name.empty() && name != measure.name)) {
        names.push_back(name);
      }
    }
  }
  return names;
}

bool holds_individuals(const Description& description, const std::string& series) {
  bool has_variables = false;
  for (const Parameter& parameter : description.parameters) {
    constexpr std::string_view table = "initial.";
    if (!parameter.key.starts_with(table)) continue;
    if (std::string_view(parameter.key).substr(table.size()) == series) return true;
    has_variables = true;
  }
  return !has_variables;
}

bool offers_jump_process(const Description& description) {
  const auto offers_events = [](const Parameter& parameter) {
    const std::vector<std::string>& choices = parameter.choices;
    return parameter.key == "method" &&
           std::find(choices.begin(), choices.end(), "gillespie") != choices.end();
  };
  const std::vector<Parameter>& parameters = description.parameters;
  return std::any_of(parameters.begin(), parameters.end(), offers_events);
}

Measures watchable_measures(const Description& description) {
  return measures_of(description, {.jump_process = offers_jump_process(description)});
}

}  // namespace bracon
