#include "models/classical/classical.hpp"

namespace bracon::classical {

Model delayed_logistic() {
  const EquationText text{.rate = {{"N", "r * (1 - delay(N, T) / K) * N"}}};
  return equation_model(
      text,
      {.name = "delayed-logistic",
       .summary = "crowding felt after a delay: dN = r (1 - N(t-T)/K) N; cycles when rT > pi/2",
       .clock = continuous_time(40, 0.05),
       .coefficients = {coefficient("r", 3.33, positive, "growth rate when rare"),
                        coefficient("K", 100, positive, "carrying capacity"),
                        coefficient("T", 0.72, non_negative, "the delay")},
       .variables = {{"N", 10, "population"}},
       .equilibria = [](Coefficients p) -> FixedPoints {
         return {{"extinction", {0}}, {"persistence", {p("K")}}};
       },
       .properties = [](Coefficients p) -> Properties {
         return {{"rT", p("r") * p("T"), "cycles begin at pi/2"},
                 {"critical_delay", std::numbers::pi / (2 * p("r")), "the T at which they do"}};
       }});
}

Model mackey_glass() {
  const EquationText text{.rate = {{"c", "b * delay(c, T) / (1 + delay(c, T)^m) - g * c"}}};
  return equation_model(
      text,
      {.name = "mackey-glass",
       .summary = "blood cells made after a delay: dc = b c(t-T) / (1 + c(t-T)^m) - g c",
       .clock = continuous_time(1000, 1),
       .coefficients = {coefficient("b", 0.2, non_negative, "production per cell when few"),
                        coefficient("g", 0.1, positive, "loss per cell"),
                        coefficient("m", 10, {.low = 1}, "how sharply production is shut off"),
                        coefficient("T", 20, non_negative, "the delay; periodic at 6")},
       .variables = {{"c", 0.5, "concentration of cells"}},
       .equilibria = [](Coefficients p) -> FixedPoints {
         if (p("b") <= p("g")) return {{"extinction", {0}}};
         return {{"extinction", {0}}, {"persistence", {pow(p("b") / p("g") - 1, 1 / p("m"))}}};
       }});
}

}  // namespace bracon::classical
