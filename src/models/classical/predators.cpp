#include "models/classical/classical.hpp"

namespace bracon::classical {
namespace {

// Both models. Kills and predators' births are separate events, so that a and b are free.
EquationText predator_and_prey(const std::string& saturation) {
  return {.transitions = {"H -> 2 * H at rH * H", "H -> nothing at rH / K * H * H",
                          "H -> nothing at a * H * P" + saturation,
                          "P -> 2 * P at b * H * P" + saturation, "P -> nothing at rP * P"}};
}

FixedPoints predator_equilibria(Coefficients p, double c) {
  const double H = p("rP") / (p("b") - c * p("rP"));
  const double room = p.has("K") ? 1 - H / p("K") : 1;
  FixedPoints points{{"extinction", {0, 0}}};
  if (p.has("K")) points.push_back({"prey alone", {p("K"), 0}});
  points.push_back({"coexistence", {H, p("rH") * room * (1 + c * H) / p("a")}});
  return points;
}

}  // namespace

Model lotka_volterra() {
  const EquationText text = predator_and_prey("");
  return equation_model(
      text,
      {.name = "lotka-volterra",
       .summary = "prey and predators in neutral cycles, or damped ones if K is given",
       .clock = continuous_time(40, 0.1),
       .coefficients = {coefficient("rH", 0.55, positive, "the prey's growth rate"),
                        coefficient("a", 0.028, non_negative, "kills per prey and predator"),
                        coefficient("rP", 0.8, positive, "the predators' death rate"),
                        coefficient("b", 0.024, non_negative, "births per prey and predator"),
                        coefficient("K", {}, positive, "the prey's carrying capacity, if any")},
       .variables = {{"H", 30, "prey"}, {"P", 5, "predators"}},
       .equilibria = [](Coefficients p) { return predator_equilibria(p, 0); },
       .properties = [](Coefficients p) -> Properties {
         if (p.has("K")) {
           return {{"invasion_number", p("b") * p("K") / p("rP"),
                    "offspring of a rare predator; it persists above 1"}};
         }
         const double H = p.initial("H"), P = p.initial("P");
         return {
             {"small_cycle_period", 2 * std::numbers::pi / sqrt(p("rH") * p("rP")),
              "the period close to the equilibrium"},
             {"conserved_quantity", p("b") * H - p("rP") * log(H) + p("a") * P - p("rH") * log(P),
              "b H - rP ln H + a P - rH ln P"}};
       }});
}

Model rosenzweig_macarthur() {
  const EquationText text = predator_and_prey(" / (1 + c * H)");
  return equation_model(
      text,
      {.name = "rosenzweig-macarthur",
       .summary = "logistic prey and predators that saturate: a limit cycle",
       .clock = continuous_time(100, 0.1),
       .coefficients = {coefficient("rH", 1, positive, "the prey's growth rate when rare"),
                        coefficient("K", 1, positive, "the prey's carrying capacity"),
                        coefficient("a", 5, non_negative, "kills per predator and rare prey"),
                        coefficient("rP", 1, positive, "the predators' death rate"),
                        coefficient("b", 7, non_negative, "births per predator and rare prey"),
                        coefficient("c", 3, non_negative, "saturation: HP / (1 + cH) for HP")},
       .variables = {{"H", 0.3, "prey"}, {"P", 0.25, "predators"}},
       .equilibria = [](Coefficients p) { return predator_equilibria(p, p("c")); },
       .properties = [](Coefficients p) -> Properties {
         const double cK = p("c") * p("K");
         return {{"invasion_number", p("b") * p("K") / (1 + cK) / p("rP"),
                  "offspring of a rare predator; it persists above 1"},
                 {"critical_b", cK > 1 ? p("rP") * p("c") * (cK + 1) / (cK - 1) : HUGE_VAL,
                  "the b above which there is a limit cycle"}};
       },
       .system_size = 1000});
}

}  // namespace bracon::classical
