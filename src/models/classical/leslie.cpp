// Age classes: n' = A n, with fecundities in the first row of A and survivals below its diagonal.
#include <fmt/core.h>
#include <algorithm>
#include <numeric>

#include "bracon/core/error.hpp"
#include "bracon/dynamics/bisect.hpp"
#include "models/classical/classical.hpp"

namespace bracon::classical {
namespace {

constexpr std::size_t most_age_classes = 200;

double sum_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

struct LifeTable {
  std::vector<double> fecundity;
  std::vector<double> survival;  ///< the last keeps its survivors in the last class

  explicit LifeTable(const Parameters& p)
      : fecundity(p.list("parameters.fecundity")), survival(p.list("parameters.survival")) {
    survival.resize(fecundity.size());
  }

  template <class In, class Out>
  void operator()(In now, Out next) const {
    std::fill(next.begin(), next.end(), 0.0);
    for (std::size_t age = 0; age < now.size(); ++age) {
      next[0] += fecundity[age] * now[age];
      next[std::min(age + 1, now.size() - 1)] += survival[age] * now[age];
    }
  }

  /// Each age's future offspring, discounted by `growth` a generation. At the true growth rate a
  /// newborn's are 1: the Euler-Lotka equation.
  std::vector<double> future_offspring(double growth) const {
    std::vector<double> values(fecundity.size());
    values.back() = fecundity.back() == 0 ? 0 : fecundity.back() / (growth - survival.back());
    for (std::size_t age = values.size() - 1; age-- > 0;) {
      values[age] = (fecundity[age] + survival[age] * values[age + 1]) / growth;
    }
    return values;
  }

  double growth_rate() const {
    return bisect(survival.back(), sum_of(fecundity) + 2,
                  [&](double growth) { return future_offspring(growth)[0] > 1; });
  }

  /// False if nothing breeds, or if a last class that leaves no offspring outlasts the breeders.
  bool renews() const { return std::abs(future_offspring(growth_rate())[0] - 1) < 1e-6; }

  std::vector<double> stable_ages(double growth) const {
    std::vector<double> shares{1};
    for (std::size_t age = 1; age < fecundity.size(); ++age) {
      const double stays = age + 1 == fecundity.size() ? survival.back() : 0;
      shares.push_back(shares.back() * survival[age - 1] / (growth - stays));
    }
    const double total = sum_of(shares);
    for (double& share : shares) share /= total;
    return shares;
  }

  /// The greatest common divisor of the ages at which offspring are born.
  std::size_t breeding_period() const {
    std::size_t period = 0;
    for (std::size_t age = 0; age < fecundity.size(); ++age) {
      if (fecundity[age] > 0) period = std::gcd(period, age + 1);
      if (survival[age] == 0) return period;
    }
    return fecundity.back() > 0 ? 1 : period;
  }
};

Properties demography(const Parameters& p) {
  const LifeTable table(p);
  const double growth = table.growth_rate();
  Properties all{{"growth_rate", growth, "the dominant eigenvalue: growth in a generation"},
                 doubling_or_halving(log(growth)),
                 {"R0", table.future_offspring(1)[0], "offspring in a lifetime"}};
  if (!table.renews()) return all;
  all.push_back({"stable_ages", table.stable_ages(growth), "the share of each class in the end"});
  all.push_back({"reproductive_values", table.future_offspring(growth),
                 "each class's worth to future growth, in newborns"});
  return all;
}

Notes demographic_notes(const Parameters& p) {
  const LifeTable table(p);
  if (!table.renews()) {
    return {
        "Births do not set the growth rate, so there are no stable ages or reproductive values."};
  }
  if (table.breeding_period() == 1) return {};
  return {
      fmt::format("All breeding is at multiples of age {0}, so the age structure keeps cycling "
                  "with period {0} and does not approach the stable ages.",
                  table.breeding_period())};
}

std::vector<Warning> check_life_table(const Parameters& p) {
  const std::size_t classes = p.list("parameters.fecundity").size();
  if (classes == 0 || classes > most_age_classes) {
    throw ParameterError("parameters.fecundity",
                         fmt::format("parameters.fecundity has {} values; give one for each of 1 "
                                     "to {} age classes",
                                     classes, most_age_classes));
  }
  if (const std::size_t given = p.list("parameters.survival").size();
      given != classes && given + 1 != classes) {
    throw ParameterError("parameters.survival",
                         fmt::format("parameters.survival has {} values for the {} age classes of "
                                     "parameters.fecundity; give {}, or {} for an open last class",
                                     given, classes, classes - 1, classes));
  }
  if (const std::size_t given = p.list("initial.n").size(); given > classes) {
    throw ParameterError("initial.n",
                         fmt::format("initial.n has {} values for the {} age classes of "
                                     "parameters.fecundity; give {} at most",
                                     given, classes, classes));
  }
  return {};
}

State initial_ages(const Parameters& p) {
  State ages = p.list("initial.n");
  ages.resize(p.list("parameters.fecundity").size());
  return ages;
}

// With a parameter for each fecundity and survival, and a variable for each age class.
std::vector<Parameter> written_life_table(const Parameters& p) {
  const LifeTable table(p);
  const State ages = initial_ages(p);
  std::vector<Parameter> keys;
  std::vector<std::string> next(ages.size());
  std::string total;
  const auto add = [](std::string& sum, const std::string& term) {
    sum += (sum.empty() ? "" : " + ") + term;
  };
  const auto number = [&](const char* key, std::size_t age, double value) {
    keys.push_back(Parameter::real(key + std::to_string(age), value, non_negative, ""));
  };
  for (std::size_t age = 0; age < ages.size(); ++age) {
    number("parameters.fecundity", age, table.fecundity[age]);
    number("parameters.survival", age, table.survival[age]);
    number("initial.n", age, ages[age]);
    add(next[0], fmt::format("fecundity{0} * n{0}", age));
    add(next[std::min(age + 1, ages.size() - 1)], fmt::format("survival{0} * n{0}", age));
    add(total, fmt::format("n{}", age));
  }
  std::vector<Parameter> texts;
  for (std::size_t age = 0; age <= ages.size(); ++age) {
    const bool is_total = age == ages.size();
    texts.push_back(Parameter::text(is_total ? "observe.N" : fmt::format("next.n{}", age), ""));
    texts.back().fallback = is_total ? total : next[age];
  }
  keys.insert(keys.begin(), texts.begin(), texts.end());
  return keys;
}

std::vector<Parameter> leslie_keys() {
  return {Parameter::list("parameters.fecundity", {0, 1, 1.5, 1.2}, non_negative,
                          "offspring in the next generation, for each age class"),
          Parameter::list("parameters.survival", {0.6, 0.7, 0.5}, probability,
                          "from each class to the next; one more value keeps "
                          "survivors in the last"),
          Parameter::list("initial.n", {100}, non_negative,
                          "individuals by age; classes left out are empty")};
}

Equations leslie_equations() {
  return {.variables = {"N"},
          .system = [](const Parameters& p) -> System {
            const LifeTable table(p);
            return {System::Kind::map, table.fecundity.size(), Rule::on_spans(table)};
          },
          .initial = initial_ages,
          .observe = [](const State& ages) { return State{sum_of(ages)}; },
          .state_names =
              [](const Parameters& p) {
                std::vector<std::string> names(initial_ages(p).size());
                for (std::size_t i = 0; i < names.size(); ++i) names[i] = fmt::format("n{}", i);
                return names;
              },
          .equilibria = [](const Parameters& p) -> FixedPoints {
            return {{"extinction", State(initial_ages(p).size())}};
          },
          .properties = demography,
          .notes = demographic_notes,
          .written = written_life_table(default_parameters({.parameters = leslie_keys()}))};
}

class Leslie {
 public:
  static Description describe() {
    return {.name = "leslie",
            .summary = "age classes that settle into stable proportions: n' = A n",
            .clock = generations(30),
            .parameters = leslie_keys(),
            .series = {{"N", "population"}},
            .distributions = {{"ages", "age", "individuals in each age class", true, false}},
            .check = check_life_table,
            .cost = [](const Parameters& p) -> Cost {
              return {1e-6 * p.real("generations"), 1e4, 1};
            },
            .equations = std::make_shared<const Equations>(leslie_equations()),
            .roles = {{"ages", Role::age_structure}}};
  }

  Leslie(const Parameters& p, const Stream& /*random*/)
      : table_(p), ages_(initial_ages(p)), next_(ages_) {}

  void step(const Stream& /*random*/) {
    table_(std::span(ages_), std::span(next_));
    std::swap(ages_, next_);
  }
  void observe(Observer& observer) const {
    observer.series("N", sum_of(ages_));
    observer.distribution("ages", ages_);
  }
  void state(Archive& archive) { archive(ages_); }

 private:
  LifeTable table_;
  State ages_;
  State next_;
};

}  // namespace

Model leslie() { return make_model<Leslie>(); }

}  // namespace bracon::classical
