// One variable in continuous time.
#include <algorithm>

#include "bracon/dynamics/bisect.hpp"
#include "models/classical/classical.hpp"

namespace bracon::classical {
namespace {

FixedPoints harvested_equilibria(Coefficients p) {
  const double crowding = p("r") / p("K"), growth = p("r") + p("m") - p("E"), h = p("h");
  if (h == 0) return {{"extinction", {0}}, {"persistence", {growth / crowding}}};
  double discriminant = growth * growth - 4 * crowding * h;
  if (std::abs(discriminant) < 1e-15 * growth * growth) discriminant = 0;
  if (growth <= 0 || discriminant < 0) return {};
  const double upper = (growth + sqrt(discriminant)) / (2 * crowding);
  return {{"threshold", {h / (crowding * upper)}}, {"persistence", {upper}}};
}

Properties harvest_properties(Coefficients p) {
  const double growth = std::max(p("r") + p("m"), 0.0), start = p.initial("N");
  const FixedPoints points = harvested_equilibria(p);
  const bool collapses =
      points.empty() || points[1].state[0] <= 0 || start == 0 || start < points[0].state[0];
  return {{"greatest_yield", growth * growth * p("K") / (4 * p("r")),
           "the greatest sustainable catch in a unit of time"},
          {"best_effort", growth / 2, "the effort E that gives it"},
          {"yield", collapses ? 0 : p("E") * points[1].state[0] + p("h"),
           "the catch that this scenario sustains"},
          {"collapses", collapses, "whether the population dies out"}};
}

// The positive equilibria are the roots of a cubic, one at most between its turning points.
FixedPoints budworm_equilibria(Coefficients p) {
  const double r = p("r"), K = p("K"), a = p("a"), b = p("b");
  const auto grows = [&](double N) { return r * (1 - N / K) * (a * a + N * N) > b * N; };
  const auto shrinks = [&](double N) { return !grows(N); };
  const double half_gap = sqrt(std::max(K * K - 3 * (a * a + b * K / r), 0.0)) / 3;
  const double low = K / 3 - half_gap, high = K / 3 + half_gap;
  FixedPoints points{{"extinction", {0}}};
  if (shrinks(low)) points.push_back({"refuge", {bisect(0, low, grows)}});
  if (shrinks(low) && grows(high)) points.push_back({"threshold", {bisect(low, high, shrinks)}});
  if (grows(high)) points.push_back({"outbreak", {bisect(high, K, grows)}});
  return points;
}

}  // namespace

Model exponential() {
  const EquationText text{.rate = {{"N", "r * N"}}};
  return equation_model(
      text,
      {.name = "exponential",
       .summary = "growth or decay at a constant rate: dN = r N",
       .clock = continuous_time(30, 0.25),
       .coefficients = {coefficient("r", 0.1, any_number, "births less deaths per individual")},
       .variables = {{"N", 10, "population"}},
       .equilibria = [](Coefficients) -> FixedPoints {
         return {{"extinction", {0}}};
       },
       .properties = [](Coefficients p) -> Properties { return {doubling_or_halving(p("r"))}; },
       .notes = [](Coefficients p) -> Notes {
         return p("r") == 0 ? Notes{"With r = 0 every N is an equilibrium."} : Notes{};
       }});
}

Model logistic() {
  const EquationText text{.rate = {{"N", "(r * (1 - N / K) + (m - E)) * N - h"}}};
  return equation_model(
      text, {.name = "logistic",
             .summary = "limited growth, with harvests: dN = r (1 - N/K) N + m N - E N - h",
             .clock = continuous_time(30, 0.25),
             .coefficients = {coefficient("r", 0.5, positive, "growth rate when rare"),
                              coefficient("K", 100, positive, "carrying capacity"),
                              coefficient("m", 0, any_number, "net migration per individual"),
                              coefficient("E", 0, non_negative, "effort: catch per individual"),
                              coefficient("h", 0, non_negative, "quota: catch per unit of time")},
             .variables = {{"N", 2, "population"}},
             .equilibria = harvested_equilibria,
             .properties = harvest_properties,
             .notes = [](Coefficients p) -> Notes {
               if (p("h") == 0) return {};
               return {"A population that the quota drives to 0 stays there."};
             }});
}

Model von_bertalanffy() {
  const EquationText text{.rate = {{"L", "k * (Lmax - L)"}}};
  return equation_model(
      text,
      {.name = "von-bertalanffy",
       .summary = "an individual's growth in length: dL = k (Lmax - L)",
       .clock = continuous_time(20, 0.25),
       .coefficients = {coefficient("k", 0.3, positive, "growth coefficient"),
                        coefficient("Lmax", 100, positive, "final length")},
       .variables = {{"L", 5, "length"}},
       .equilibria = [](Coefficients p) -> FixedPoints {
         return {{"full size", {p("Lmax")}}};
       },
       .properties = [](Coefficients p) -> Properties {
         return {{"half_life", std::numbers::ln2 / p("k"), "the time to halve the gap to Lmax"}};
       }});
}

Model budworm() {
  const EquationText text{.rate = {{"N", "r * (1 - N / K) * N - b * N * N / (a * a + N * N)"}}};
  return equation_model(
      text,
      {.name = "budworm",
       .summary = "refuge and outbreak: dN = r (1 - N/K) N - b N^2 / (a^2 + N^2)",
       .clock = continuous_time(80, 0.5),
       .coefficients = {coefficient("r", 0.5, positive, "growth rate when rare"),
                        coefficient("K", 10, positive, "carrying capacity"),
                        coefficient("a", 1, positive, "the density that half saturates predation"),
                        coefficient("b", 1, non_negative, "the greatest rate of predation")},
       .variables = {{"N", 2.1, "budworms"}},
       .equilibria = budworm_equilibria});
}

}  // namespace bracon::classical
