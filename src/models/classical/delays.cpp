#include "models/classical/classical.hpp"

namespace bracon::classical {

EquationDefinition delayed_logistic() {
  return {.name = "delayed-logistic",
          .summary = "crowding felt after a delay: dN = r (1 - N(t-T)/K) N; cycles when rT > pi/2",
          .clock = continuous_time(40, 0.05),
          .coefficients = {coefficient("r", 3.33, positive, "growth rate when rare"),
                           coefficient("K", 100, positive, "carrying capacity"),
                           coefficient("T", 0.72, non_negative, "the delay")},
          .variables = {{"N", 10, "population"}},
          .system =
              [](Coefficients p) {
                const double r = p("r"), K = p("K");
                return System::delayed<1>(
                    p("T"), [=](auto N, auto earlier) { return r * (1 - earlier / K) * N; });
              },
          .equilibria = [](Coefficients p) -> FixedPoints {
            return {{"extinction", {0}}, {"persistence", {p("K")}}};
          },
          .properties = [](Coefficients p) -> Properties {
            return {{"rT", p("r") * p("T"), "cycles begin at pi/2"},
                    {"critical_delay", std::numbers::pi / (2 * p("r")), "the T at which they do"}};
          }};
}

EquationDefinition mackey_glass() {
  return {.name = "mackey-glass",
          .summary = "blood cells made after a delay: dc = b c(t-T) / (1 + c(t-T)^m) - g c",
          .clock = continuous_time(1000, 1),
          .coefficients = {coefficient("b", 0.2, non_negative, "production per cell when few"),
                           coefficient("g", 0.1, positive, "loss per cell"),
                           coefficient("m", 10, {.low = 1}, "how sharply production is shut off"),
                           coefficient("T", 20, non_negative, "the delay; periodic at 6")},
          .variables = {{"c", 0.5, "concentration of cells"}},
          .system =
              [](Coefficients p) {
                const double b = p("b"), g = p("g"), m = p("m");
                return System::delayed<1>(p("T"), [=](auto c, auto earlier) {
                  return b * earlier / (1 + pow(earlier, m)) - g * c;
                });
              },
          .equilibria = [](Coefficients p) -> FixedPoints {
            if (p("b") <= p("g")) return {{"extinction", {0}}};
            return {{"extinction", {0}}, {"persistence", {pow(p("b") / p("g") - 1, 1 / p("m"))}}};
          }};
}

}  // namespace bracon::classical
