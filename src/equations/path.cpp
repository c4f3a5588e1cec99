#include "equations/path.hpp"

#include <fmt/core.h>
#include <cmath>

#include "bracon/model/model.hpp"

namespace bracon::equations {

void fail_at(double time, const std::string& fault) {
  throw Halt{Outcome::failed, fmt::format("at time {:.6g}, {}", time, fault)};
}

std::string number_words(double value) {
  if (std::isnan(value)) return "not a number";
  return std::isinf(value) ? "infinite" : fmt::format("{:.6g}", value);
}

std::string rate_fault(const Definition& definition, std::size_t transition, double rate,
                       const State& values) {
  const TransitionRule& rule = definition.transitions[transition];
  return fmt::format("the rate of {} is {}{}; {}", quoted_rule(rule.text),
                     rate < 0 ? "negative (" + number_words(rate) + ")" : number_words(rate),
                     definition.where(rule.rate, values),
                     rate < 0 ? "write the opposite flow as a transition of its own, or max(0, ...)"
                              : "guard a division or a logarithm with ifelse()");
}

}  // namespace bracon::equations
