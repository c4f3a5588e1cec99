// One species in discrete generations.
#include "models/classical/classical.hpp"

namespace bracon::classical {

EquationDefinition geometric() {
  return {
      .name = "geometric",
      .summary = "growth by a constant factor: N' = r N",
      .clock = generations(30),
      .coefficients = {coefficient("r", 1.2, non_negative, "offspring per individual")},
      .variables = {{"N", 10, "population"}},
      .system =
          [](Coefficients p) { return System::map<1>([r = p("r")](auto N) { return r * N; }); },
      .equilibria = [](Coefficients) -> FixedPoints {
        return {{"extinction", {0}}};
      },
      .properties = [](Coefficients p) -> Properties { return {doubling_or_halving(log(p("r")))}; },
      .notes = [](Coefficients p) -> Notes {
        return p("r") == 1 ? Notes{"With r = 1 every N is an equilibrium."} : Notes{};
      }};
}

EquationDefinition logistic_map() {
  return {.name = "logistic-map",
          .summary = "period doubling to chaos: N' = r (1 - N/K) N",
          .clock = generations(60),
          .coefficients = {coefficient("r", 3.5, non_negative,
                                       "growth factor when rare; cycles from 3, chaos from 3.57"),
                           coefficient("K", 100, positive, "the population that leaves none")},
          .variables = {{"N", 1, "population"}},
          .system =
              [](Coefficients p) {
                const double r = p("r"), K = p("K");
                return System::map<1>([=](auto N) { return r * (1 - N / K) * N; });
              },
          .equilibria = [](Coefficients p) -> FixedPoints {
            return {{"extinction", {0}}, {"persistence", {p("K") * (p("r") - 1) / p("r")}}};
          }};
}

EquationDefinition ricker() {
  return {.name = "ricker",
          .summary = "overcompensating density dependence: N' = N exp(r (1 - N/K))",
          .clock = generations(60),
          .coefficients = {coefficient("r", 2.3, non_negative,
                                       "growth rate when rare; cycles from 2, chaos from 2.69"),
                           coefficient("K", 100, positive, "carrying capacity")},
          .variables = {{"N", 1, "population"}},
          .system =
              [](Coefficients p) {
                const double r = p("r"), K = p("K");
                return System::map<1>([=](auto N) { return N * exp(r * (1 - N / K)); });
              },
          .equilibria = [](Coefficients p) -> FixedPoints {
            return {{"extinction", {0}}, {"persistence", {p("K")}}};
          }};
}

}  // namespace bracon::classical
