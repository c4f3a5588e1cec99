#include "model/equation_keys.hpp"

#include <fmt/core.h>
#include <cmath>

#include "bracon/core/error.hpp"

namespace bracon {

Parameter method_key(bool with_tau_leaping) {
  std::vector<std::string> methods{"deterministic", "gillespie"};
  if (with_tau_leaping) methods.emplace_back("tau-leaping");
  return Parameter::choice("method", std::move(methods),
                           "solve the equations, or run their transitions as random events");
}

bool runs_as_events(const Parameters& parameters) {
  return parameters.has("system_size") && parameters.choice("method") != "deterministic";
}

std::vector<Warning> check_individuals(const std::vector<std::string>& variables,
                                       const State& initial, double limit,
                                       const Parameters& parameters) {
  const double size = parameters.real("system_size");
  std::vector<Warning> warnings;
  double total = 0;
  for (std::size_t i = 0; i < initial.size(); ++i) {
    const double count = initial[i] * size;
    total += std::round(count);
    if (std::abs(count - std::round(count)) > 1e-9 * count) {
      const std::string key = "initial." + variables[i];
      warnings.push_back({key, fmt::format("{} times system_size is {:.6g} individuals, which is "
                                           "rounded to {}",
                                           key, count, std::round(count))});
    }
  }
  if (total > limit) {
    throw ParameterError("system_size",
                         fmt::format("the initial state holds {:.6g} individuals, more than "
                                     "limits.population ({:.0f}); lower system_size or raise the "
                                     "limit",
                                     total, limit));
  }
  return warnings;
}

void check_delay(double delay, const Parameters& parameters) {
  if (delay <= 0 || parameters.real("duration") <= 1e8 * delay) return;
  throw ParameterError("duration",
                       fmt::format("no step can be longer than the delay ({}), and the duration "
                                   "passes the limit of 1e8 delays; shorten it or set the delay "
                                   "to 0",
                                   delay));
}

std::vector<Warning> check_replicates(const Parameters& parameters) {
  if (parameters.integer("replicates") == 1) return {};
  return {{"replicates",
           fmt::format("these equations are deterministic, so all replicates are the same; {}",
                       parameters.has("system_size") ? "set method = \"gillespie\" for an ensemble"
                                                     : "one is enough")}};
}

void fail_as_too_fast(double time) {
  throw Failure(fmt::format(
      "at time {:.6g} the equations change so fast that one record or delay takes millions of "
      "steps; check the units of the rates, or shorten record.interval",
      time));
}

}  // namespace bracon
