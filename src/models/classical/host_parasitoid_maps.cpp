// The Nicholson-Bailey family: H' = growth H f and P' = c H (1 - f), where f escapes parasitism.
#include "bracon/dynamics/bisect.hpp"
#include "models/classical/classical.hpp"

namespace bracon::classical {
namespace {

Parameter host_offspring() {
  return coefficient("R", 2, non_negative, "offspring of a host that escapes");
}
Parameter discovery_area(double a) {
  return coefficient("a", a, non_negative, "a parasitoid's area of discovery");
}
Parameter parasitoid_brood() {
  return coefficient("c", 1, non_negative, "parasitoids from an attacked host");
}

// With geometric growth, hosts are steady when a share 1/R escapes. `P` is the density for that.
FixedPoints balance_at(Coefficients p, double P) {
  return {{"extinction", {0, 0}}, {"coexistence", {P * p("R") / (p("c") * (p("R") - 1)), P}}};
}

}  // namespace

Model nicholson_bailey() {
  const EquationText text{.next = {{"H", "R * H * exp(-a * P)"}, {"P", "c * H * -expm1(-a * P)"}}};
  return equation_model(
      text, {.name = "nicholson-bailey",
             .summary = "hosts and randomly searching parasitoids, in ever wider oscillations",
             .clock = generations(30),
             .coefficients = {host_offspring(), discovery_area(0.07), parasitoid_brood()},
             .variables = {{"H", 21, "hosts"}, {"P", 10, "parasitoids"}},
             .equilibria = [](Coefficients p) { return balance_at(p, log(p("R")) / p("a")); }});
}

Model beddington() {
  const EquationText text{
      .next = {{"H", "H * exp(r * (1 - H / K) - a * P)"}, {"P", "c * H * -expm1(-a * P)"}}};
  return equation_model(
      text, {.name = "beddington",
             .summary = "Nicholson-Bailey with Ricker hosts: equilibrium, cycles or chaos",
             .clock = generations(100),
             .coefficients = {coefficient("r", 1, positive, "the hosts' growth rate when rare"),
                              coefficient("K", 100, positive, "the hosts' carrying capacity"),
                              discovery_area(0.025), parasitoid_brood()},
             .variables = {{"H", 30, "hosts"}, {"P", 10, "parasitoids"}},
             .equilibria = [](Coefficients p) -> FixedPoints {
               const double r = p("r"), K = p("K"), invasion = p("a") * p("c") * K;
               FixedPoints points{{"extinction", {0, 0}}, {"hosts alone", {K, 0}}};
               if (invasion <= 1) return points;
               const double attacks =
                   bisect(0, r, [&](double u) { return invasion * (1 - u / r) * -expm1(-u) > u; });
               points.push_back({"coexistence", {K * (1 - attacks / r), attacks / p("a")}});
               return points;
             },
             .properties = [](Coefficients p) -> Properties {
               return {{"invasion_number", p("a") * p("c") * p("K"),
                        "offspring of a rare parasitoid; it persists above 1"}};
             }});
}

Model may() {
  const EquationText text{.next = {{"H", "R * H * exp(log_f)"}, {"P", "c * H * -expm1(log_f)"}},
                          .define = {{"log_f", "-k * log1p(a * P / k)"}}};
  return equation_model(
      text,
      {.name = "may",
       .summary = "Nicholson-Bailey with negative binomial attacks: stable when k < 1",
       .clock = generations(50),
       .coefficients = {host_offspring(), discovery_area(0.07), parasitoid_brood(),
                        coefficient("k", 0.5, positive, "aggregation; smaller is more clumped")},
       .variables = {{"H", 20, "hosts"}, {"P", 10, "parasitoids"}},
       .equilibria =
           [](Coefficients p) {
             return balance_at(p, p("k") * expm1(log(p("R")) / p("k")) / p("a"));
           },
       .properties = [](Coefficients p) -> Properties {
         return {{"cv2", 1 / p("k"), "squared coefficient of variation of the hosts' risk"}};
       }});
}

}  // namespace bracon::classical
