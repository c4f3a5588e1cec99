#include "study/fits/series/unknowns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "bracon/core/error.hpp"
#include "bracon/study/series_fit.hpp"
#include "study/fits/series/option_text.hpp"

namespace bracon::study {
namespace {

bool can_be_free(const Parameter& parameter) {
  return (parameter.type == Parameter::Type::real || parameter.type == Parameter::Type::list) &&
         (parameter.key.starts_with("parameters.") || parameter.key.starts_with("initial."));
}

const Parameter* declared_key(const Description& description, const std::string& key) {
  for (const Parameter& parameter : description.parameters) {
    if (parameter.key == key && can_be_free(parameter)) return &parameter;
  }
  return nullptr;
}

/// Each key that can be free, in its shortest spelling.
std::string free_choices(const Description& description) {
  std::vector<std::string> names;
  for (const Parameter& parameter : description.parameters) {
    if (!can_be_free(parameter)) continue;
    const bool initial = parameter.key.starts_with("initial.");
    names.push_back(initial ? parameter.key : parameter.key.substr(parameter.key.find('.') + 1));
  }
  return quoted_list(names);
}

const Parameter& free_parameter(const Description& description, const std::string& name) {
  for (const std::string& key : {name, "parameters." + name, "initial." + name}) {
    if (const Parameter* parameter = declared_key(description, key)) return *parameter;
  }
  throw InputError(fmt::format("--free: {} has no value {} to fit; choose {}", description.name,
                               in_quotes(name), free_choices(description)));
}

/// Narrows the declared range by LOW:HIGH, either of which may be left out.
void narrow(Unknown& unknown, const std::string& bounds) {
  const std::size_t colon = bounds.find(':');
  const auto bound = [&](std::string_view text, double otherwise) {
    const auto number = trimmed(text).empty() ? otherwise : parse_number(trimmed(text));
    if (!number || colon == std::string::npos) {
      throw InputError(fmt::format(
          "--free {}: write bounds as LOW:HIGH, not {}; a starting value is given with --set",
          unknown.label(), in_quotes(bounds)));
    }
    return *number;
  };
  const double low = bound(bounds.substr(0, colon), unknown.low);
  const double high = bound(bounds.substr(colon + 1), unknown.high);
  if (std::max(low, unknown.low) >= std::min(high, unknown.high)) {
    throw InputError(fmt::format("--free {}: the bounds {} leave no room within {:g} to {:g}",
                                 unknown.label(), in_quotes(bounds), unknown.low, unknown.high));
  }
  unknown.low = std::max(low, unknown.low);
  unknown.high = std::min(high, unknown.high);
}

Unknown make_unknown(const Parameter& parameter, std::optional<std::size_t> element, double guess,
                     const std::optional<std::string>& bounds) {
  Unknown unknown{parameter.key, element, guess, parameter.range.low, parameter.range.high};
  if (bounds) narrow(unknown, *bounds);
  unknown.guess = std::clamp(guess, unknown.low, unknown.high);
  // A value of either sign must be able to cross 0 in a few steps.
  const double size =
      unknown.guess == 0 ? std::min(1.0, unknown.high - unknown.low) : std::abs(unknown.guess);
  unknown.unit = unknown.low < 0 ? size : size / 100;
  if (parameter.range.excludes_low && unknown.low == parameter.range.low) {
    unknown.low += 1e-9 * (unknown.guess - unknown.low);
  }
  return unknown;
}

void add_unknowns(std::vector<Unknown>& unknowns, const Description& description,
                  const Parameters& parameters, const Assignment& item) {
  const std::size_t bracket = item.name.find('[');
  const std::string unindexed = item.name.substr(0, bracket);
  const Parameter& parameter = free_parameter(description, unindexed);
  if (!parameters.has(parameter.key)) {
    throw InputError(
        fmt::format("--free: {0} has no value to start from; give --set {0}=VALUE", parameter.key));
  }
  const std::size_t before = unknowns.size();
  if (parameter.type == Parameter::Type::list) {
    const std::vector<double>& list = parameters.list(parameter.key);
    for (std::size_t i = 0; i < list.size(); ++i) {
      if (bracket == std::string::npos || item.name.substr(bracket) == fmt::format("[{}]", i)) {
        unknowns.push_back(make_unknown(parameter, i, list[i], item.value));
      }
    }
  } else if (bracket == std::string::npos) {
    unknowns.push_back(make_unknown(parameter, {}, parameters.real(parameter.key), item.value));
  }
  if (unknowns.size() == before) {
    throw InputError(fmt::format("--free: there is no element {}; those of a list count from 0",
                                 in_quotes(item.name)));
  }
}

}  // namespace

double Unknown::value(double at) const {
  if (at <= coordinate(low)) return low;
  return at >= coordinate(high) ? high : std::clamp(unit * std::sinh(at), low, high);
}

std::string Unknown::label() const { return element ? fmt::format("{}[{}]", key, *element) : key; }

std::vector<Unknown> choose_unknowns(const Description& description, const Parameters& parameters,
                                     const std::vector<std::string>& free) {
  if (free.empty()) {
    throw InputError("say what to fit with --free: any of " + free_choices(description));
  }
  std::vector<Unknown> unknowns;
  for (const std::string& option : free) {
    for (const std::string& item : comma_separated(option)) {
      add_unknowns(unknowns, description, parameters, assignment_in(item));
    }
  }
  if (unknowns.size() > SeriesOptions::max_free) {
    throw InputError(fmt::format("--free: {} values are more than the limit of {}", unknowns.size(),
                                 SeriesOptions::max_free));
  }
  std::set<std::string> seen;
  for (const Unknown& unknown : unknowns) {
    if (!seen.insert(unknown.label()).second) {
      throw InputError(fmt::format("--free: {} is given twice", unknown.label()));
    }
  }
  return unknowns;
}

Parameters with_unknowns(Parameters parameters, const std::vector<Unknown>& unknowns,
                         const std::vector<double>& point) {
  for (std::size_t i = 0; i < unknowns.size(); ++i) {
    const Unknown& unknown = unknowns[i];
    if (unknown.element) {
      std::vector<double> list = parameters.list(unknown.key);
      list[*unknown.element] = unknown.value(point[i]);
      parameters.set(unknown.key, std::move(list));
    } else {
      parameters.set(unknown.key, unknown.value(point[i]));
    }
  }
  return parameters;
}

}  // namespace bracon::study
