#include <fmt/core.h>
#include <algorithm>

#include "bracon/study/analysis.hpp"
#include "study/output.hpp"

namespace bracon {
namespace {

// "at N = 100" or "with N from 3 to 300", for the first few variables.
std::string extent_text(const Attractor& attractor, const std::vector<std::string>& variables) {
  constexpr std::size_t most = 4;
  const bool resting = attractor.lowest == attractor.highest;
  std::string text = resting ? " at " : ", with ";
  for (std::size_t i = 0; i < std::min(variables.size(), most); ++i) {
    const double low = attractor.lowest[i];
    const double high = attractor.highest[i];
    // A narrow swing needs more digits to be seen at all.
    const auto digits = [&](double value) {
      return high - low > 0.02 * high ? study::figure(value) : study::six_digits(value);
    };
    text += (i > 0 ? ", " : "") + variables[i];
    text += low == high ? " = " + study::six_digits(low)
                        : fmt::format(" from {} to {}", digits(low), digits(high));
  }
  return variables.size() > most ? fmt::format("{} and {} more", text, variables.size() - most)
                                 : text;
}

}  // namespace

std::string phrase_of(const Attractor& attractor, const std::vector<std::string>& variables) {
  using Kind = Attractor::Kind;
  std::string text = attractor.neutral && attractor.kind != Kind::extinction ? "neutral " : "";
  text += name_of(attractor.kind);
  if (attractor.kind == Kind::cycle) text += " of period " + study::six_digits(*attractor.period);
  if (attractor.kind == Kind::quasi_periodic) text += " oscillation";
  if (variables.empty()) return text;

  if (attractor.kind != Kind::extinction && !attractor.lowest.empty()) {
    text += extent_text(attractor, variables);
  }
  if (attractor.crashed) text += " (the path hits exactly 0, where a few survivors would grow)";
  if (attractor.kind == Kind::unstable_equilibrium) text += " (a small disturbance would grow)";
  if (attractor.neutral &&
      (attractor.kind == Kind::cycle || attractor.kind == Kind::quasi_periodic)) {
    text += " (the start sets its size, and nothing draws a path back to it)";
  }
  if (attractor.disturbed) {
    text += " (after a small disturbance, since the path itself lands on an unstable state)";
  }
  return text;
}

}  // namespace bracon
