// One species in discrete generations.
#include "models/classical/classical.hpp"

namespace bracon::classical {

Model geometric() {
  const EquationText text{.next = {{"N", "r * N"}}};
  return equation_model(
      text, {.name = "geometric",
             .summary = "growth by a constant factor: N' = r N",
             .clock = generations(30),
             .coefficients = {coefficient("r", 1.2, non_negative, "offspring per individual")},
             .variables = {{"N", 10, "population"}},
             .equilibria = [](Coefficients) -> FixedPoints {
               return {{"extinction", {0}}};
             },
             .properties = [](Coefficients p) -> Properties {
               return {doubling_or_halving(log(p("r")))};
             },
             .notes = [](Coefficients p) -> Notes {
               return p("r") == 1 ? Notes{"With r = 1 every N is an equilibrium."} : Notes{};
             }});
}

Model logistic_map() {
  const EquationText text{.next = {{"N", "r * (1 - N / K) * N"}}};
  return equation_model(
      text,
      {.name = "logistic-map",
       .summary = "period doubling to chaos: N' = r (1 - N/K) N",
       .clock = generations(60),
       .coefficients = {coefficient("r", 3.5, non_negative,
                                    "growth factor when rare; cycles from 3, chaos from 3.57"),
                        coefficient("K", 100, positive, "the population that leaves none")},
       .variables = {{"N", 1, "population"}},
       .equilibria = [](Coefficients p) -> FixedPoints {
         return {{"extinction", {0}}, {"persistence", {p("K") * (p("r") - 1) / p("r")}}};
       }});
}

Model ricker() {
  const EquationText text{.next = {{"N", "N * exp(r * (1 - N / K))"}}};
  return equation_model(
      text, {.name = "ricker",
             .summary = "overcompensating density dependence: N' = N exp(r (1 - N/K))",
             .clock = generations(60),
             .coefficients = {coefficient("r", 2.3, non_negative,
                                          "growth rate when rare; cycles from 2, chaos from 2.69"),
                              coefficient("K", 100, positive, "carrying capacity")},
             .variables = {{"N", 1, "population"}},
             .equilibria = [](Coefficients p) -> FixedPoints {
               return {{"extinction", {0}}, {"persistence", {p("K")}}};
             }});
}

}  // namespace bracon::classical
