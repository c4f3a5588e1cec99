#include "bracon/dynamics/stability.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "dynamics/slopes.hpp"

namespace bracon {
namespace {

// The derivatives by the present state, or by all lagged ones together.
Matrix derivatives(const System& system, const State& state, bool by_lagged) {
  const State arguments = system.arguments_at(state);
  const SparseMatrix columns = by_lagged
                                   ? slopes(system, arguments, 1, 1 + system.further_delays.size())
                                   : slopes(system, arguments);
  Matrix result(system.size);
  for (std::size_t j = 0; j < system.size; ++j) {
    for (const SparseEntry entry : columns[j]) result(entry.row, j) = entry.value;
  }
  return result;
}

// Of equal moduli, the one that turns least leads: a Leslie matrix may have several.
void sort_by_modulus(std::vector<std::complex<double>>& values) {
  std::sort(values.begin(), values.end(), [](auto a, auto b) {
    return std::pair(std::abs(a), a.imag()) > std::pair(std::abs(b), b.imag());
  });
  const double least = values.front() == 0.0 ? 0 : std::abs(values.front()) * (1 - 1e-12);
  const auto tied = std::find_if(values.begin(), values.end(),
                                 [&](auto value) { return std::abs(value) < least; });
  std::stable_sort(values.begin(), tied, [](auto a, auto b) { return a.real() > b.real(); });
}

// The size of the terms that cancel in a neutral eigenvalue, seen away from the equilibrium too.
double rate_scale(const System& system, State state, std::complex<double> leading) {
  const double here = jacobian(system, state).spectral_radius();
  for (double& value : state) value /= 2;
  const double away = jacobian(system, state).spectral_radius();
  return std::max({std::abs(leading), here, std::isfinite(away) ? away : 0});
}

// Whether an ill-conditioned eigenvalue could lie on either side, and no other settles it.
bool rounding_could_decide(const Linearisation& linear, bool map) {
  bool doubt = false;
  for (std::size_t i = 0; i < linear.errors.size(); ++i) {
    const double growth = map ? std::abs(linear.eigenvalues[i]) - 1 : linear.eigenvalues[i].real();
    const double margin = 3 * linear.errors[i];
    if (growth > margin && linear.stability == Stability::unstable) return false;
    doubt = doubt || (growth >= -margin && linear.ill_conditioned(i));
  }
  return doubt;
}

}  // namespace

bool Linearisation::ill_conditioned(std::size_t index) const {
  if (errors.empty()) return false;
  return std::all_of(eigenvalues.begin(), eigenvalues.end(),
                     [&](auto value) { return errors[index] > 1e-6 * std::abs(value); });
}

std::string_view name_of(Stability stability) {
  constexpr std::string_view names[]{"stable", "neutral", "unstable", "undetermined"};
  return names[static_cast<int>(stability)];
}

Matrix jacobian(const System& system, const State& state) {
  Matrix now = derivatives(system, state, false);
  if (system.kind != System::Kind::delay) return now;
  return now.plus(1, derivatives(system, state, true));
}

Linearisation linearise(const System& system, const State& equilibrium) {
  const FreeVariables free(system);
  const bool map = system.kind == System::Kind::map;
  Linearisation result{.jacobian = derivatives(system, equilibrium, false)};
  if (system.kind == System::Kind::delay) result.lagged = derivatives(system, equilibrium, true);
  const auto& lags = system.further_delays;
  if (std::any_of(lags.begin(), lags.end(), [&](double lag) { return lag != system.delay; })) {
    return result;
  }

  auto& values = result.eigenvalues;
  std::vector<double> errors;
  values = system.delay > 0 ? characteristic_roots(free.restricted(result.jacobian),
                                                   free.restricted(result.lagged), system.delay)
                            : free.restricted(jacobian(system, equilibrium)).eigenvalues(&errors);
  if (values.empty()) return result;
  const std::vector<std::complex<double>> unsorted = values;
  if (map) {
    sort_by_modulus(values);
  } else {
    std::sort(values.begin(), values.end(), [](auto a, auto b) {
      return std::pair(a.real(), a.imag()) > std::pair(b.real(), b.imag());
    });
  }
  for (std::size_t i = 0; i < errors.size(); ++i) {
    const auto place = std::find(unsorted.begin(), unsorted.end(), values[i]);
    result.errors.push_back(errors[place - unsorted.begin()]);
  }

  const std::complex<double> leading = values.front();
  const double growth = map ? std::abs(leading) - 1 : leading.real();
  const double rounding = 1e-12 * (map ? 1 : rate_scale(system, equilibrium, leading));
  result.stability = growth > rounding    ? Stability::unstable
                     : growth < -rounding ? Stability::stable
                                          : Stability::neutral;
  if (rounding_could_decide(result, map)) result.stability = Stability::undetermined;
  // A delay always has complex roots somewhere, so only its leading root says that it oscillates.
  const auto candidates = system.delay > 0 ? values.begin() + 1 : values.end();
  const auto slowest = std::find_if(values.begin(), candidates, [&](auto value) {
    return value.imag() != 0 || (map && value.real() < -1e-12);
  });
  if (slowest != candidates) {
    result.period = 2 * std::numbers::pi / std::abs(map ? std::arg(*slowest) : slowest->imag());
  }
  return result;
}

bool same_state(const State& a, const State& b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(), [](double x, double y) {
    return std::abs(x - y) <= 1e-8 * std::max(std::abs(x), std::abs(y));
  });
}

}  // namespace bracon
