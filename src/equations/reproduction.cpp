#include "equations/reproduction.hpp"

#include <algorithm>
#include <cmath>

#include "bracon/dynamics/matrix.hpp"
#include "equations/epidemic.hpp"
#include "equations/rest.hpp"

namespace bracon::equations {
namespace {

System without_infection(const Definition& definition, const Setting& setting) {
  const auto rule = [&definition, &setting](auto in, auto out) {
    using Number = typename decltype(out)::value_type;
    std::vector<Number> values(setting.values.begin(), setting.values.end());
    std::copy(in.begin(), in.end(), values.begin());
    for (std::size_t i = 0; i < definition.lagged.size(); ++i) {
      values[definition.lagged_input(i)] = in[definition.lagged[i].variable];
    }
    std::vector<Number> rates(setting.changes.size());
    definition.rates(values, rates);
    std::fill(out.begin(), out.end(), 0.0);
    for (std::size_t k = 0; k < rates.size(); ++k) {
      if (definition.epidemic->infections[k] > 0) continue;
      for (const auto& change : setting.changes[k])
        out[change.variable] += change.amount * rates[k];
    }
  };
  return {System::Kind::ode, definition.variables.size(), Rule::on_spans(rule)};
}

}  // namespace

DiseaseFree disease_free(const Definition& definition, const Setting& setting) {
  DiseaseFree found{all_susceptible(definition, setting)};
  const std::optional<State> rest =
      state_of_rest(without_infection(definition, setting), state_in(definition, found.values));
  found.steady = rest && std::any_of(rest->begin(), rest->end(), [](double x) { return x > 0; });
  if (found.steady) std::copy(rest->begin(), rest->end(), found.values.begin());
  hold_past(definition, found.values);
  State rates(setting.changes.size());
  definition.rates(found.values, rates);
  for (std::size_t k = 0; k < rates.size(); ++k) {
    found.invaded |= definition.epidemic->infections[k] > 0 && rates[k] > 0;
  }
  return found;
}

double reproduction_number(const Definition& definition, const Setting& setting,
                           const State& values) {
  const Epidemic& epidemic = *definition.epidemic;
  const std::vector<std::size_t>& infected = epidemic.infected;
  Matrix infections(infected.size());
  Matrix departures(infected.size());
  std::vector<Dual> in(values.begin(), values.end());
  std::vector<Dual> rates(setting.changes.size());
  for (std::size_t column = 0; column < infected.size(); ++column) {
    in[infected[column]].slope = 1;
    definition.rates(in, rates);
    in[infected[column]].slope = 0;
    for (std::size_t k = 0; k < rates.size(); ++k) {
      if (rates[k].slope == 0) continue;
      for (const auto& change : setting.changes[k]) {
        const auto place = std::lower_bound(infected.begin(), infected.end(), change.variable);
        if (place == infected.end() || *place != change.variable) continue;
        const auto row = static_cast<std::size_t>(place - infected.begin());
        const double flow = change.amount * rates[k].slope;
        if (epidemic.infections[k] > 0) {
          infections(row, column) += flow;
        } else {
          departures(row, column) -= flow;
        }
      }
    }
  }

  // V^-1 holds the time that a case spends in each class, which must be finite.
  const Matrix stays = departures.inverse();
  Matrix next(infected.size());
  State stay(infected.size());
  for (std::size_t column = 0; column < infected.size(); ++column) {
    for (std::size_t row = 0; row < infected.size(); ++row) stay[row] = stays(row, column);
    const double longest = *std::max_element(stay.begin(), stay.end());
    const auto sound = [&](double time) { return std::isfinite(time) && time >= -1e-9 * longest; };
    if (!(longest > 0) || !std::all_of(stay.begin(), stay.end(), sound)) return HUGE_VAL;
    const State cases = infections * stay;
    for (std::size_t row = 0; row < infected.size(); ++row) next(row, column) = cases[row];
  }
  return next.spectral_radius();
}

}  // namespace bracon::equations
