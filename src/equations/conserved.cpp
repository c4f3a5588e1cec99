#include "equations/conserved.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>

#include "bracon/random/stream.hpp"

namespace bracon::equations {
namespace {

/// Gauss-Jordan elimination of rows that come one by one. Their entries are of the order of 1.
class Elimination {
 public:
  explicit Elimination(std::size_t columns) : rows_(columns) {}

  void add(State row) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      if (!rows_[i].empty()) subtract(row, rows_[i], i);
    }
    // The first entry that is not much smaller than the greatest.
    double greatest = 0;
    for (const double entry : row) greatest = std::max(greatest, std::abs(entry));
    if (!(greatest > 1e-9)) return;
    std::size_t pivot = 0;
    while (std::abs(row[pivot]) < 0.1 * greatest) ++pivot;
    const double scale = row[pivot];
    for (double& entry : row) entry /= scale;
    for (State& other : rows_) {
      if (!other.empty()) subtract(other, row, pivot);
    }
    rows_[pivot] = std::move(row);
  }

  /// A basis of the vectors that are orthogonal to all rows.
  std::vector<State> null_space() const {
    std::vector<State> basis;
    for (std::size_t free = 0; free < rows_.size(); ++free) {
      if (!rows_[free].empty()) continue;
      State& weights = basis.emplace_back(rows_.size());
      weights[free] = 1;
      for (std::size_t i = 0; i < rows_.size(); ++i) {
        if (!rows_[i].empty() && std::abs(rows_[i][free]) > 1e-9) weights[i] = -rows_[i][free];
      }
    }
    return basis;
  }

 private:
  static void subtract(State& row, const State& other, std::size_t pivot) {
    const double factor = row[pivot];
    for (std::size_t i = 0; factor != 0 && i < row.size(); ++i) row[i] -= factor * other[i];
  }

  std::vector<State> rows_;  ///< by their pivots; empty where there is none
};

// With the first weight 1, and those that are whole but for rounding made so.
void tidy(State& weights) {
  const double first =
      *std::find_if(weights.begin(), weights.end(), [](double w) { return w != 0; });
  for (double& weight : weights) {
    weight = weight / first + 0.0;
    if (std::abs(weight - std::round(weight)) < 1e-9 * std::abs(weight))
      weight = std::round(weight);
  }
}

// The change of state at random states, from a twentieth of the initial one to twenty times it.
std::vector<State> sampled_changes(const System& system, const State& values) {
  Engine engine(Stream(0)("conserved totals"));
  const std::size_t blocks =
      system.kind == System::Kind::delay ? 2 + system.further_delays.size() : 1;
  double usual = 0;
  for (std::size_t i = 0; i < system.size; ++i) usual = std::max(usual, std::abs(values[i]));
  std::vector<State> samples;
  State in(blocks * system.size);
  for (std::size_t trial = 0; trial < 2 * system.size + 16; ++trial) {
    for (double& value : in) value = (usual > 0 ? usual : 1) * std::exp(6 * engine.uniform() - 3);
    State change(system.size);
    system.rule(in, change);
    for (std::size_t i = 0; system.kind == System::Kind::map && i < change.size(); ++i) {
      change[i] -= in[i];
    }
    const auto finite = [](double value) { return std::isfinite(value); };
    if (std::all_of(change.begin(), change.end(), finite)) samples.push_back(std::move(change));
  }
  return samples;
}

bool cancels(const State& weights, const State& change) {
  double sum = 0;
  double size = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    sum += weights[i] * change[i];
    size += std::abs(weights[i] * change[i]);
  }
  return std::abs(sum) <= 1e-11 * size;
}

std::vector<State> kept_by_rates(const System& system, const State& values) {
  const std::vector<State> samples = sampled_changes(system, values);
  if (samples.size() < system.size + 8) return {};
  State scales(system.size, 1e-300);
  for (const State& change : samples) {
    for (std::size_t i = 0; i < scales.size(); ++i) {
      scales[i] = std::max(scales[i], std::abs(change[i]));
    }
  }
  Elimination elimination(system.size);
  for (State row : samples) {
    for (std::size_t i = 0; i < scales.size(); ++i) row[i] /= scales[i];
    elimination.add(std::move(row));
  }
  std::vector<State> totals = elimination.null_space();
  for (State& weights : totals) {
    for (std::size_t i = 0; i < scales.size(); ++i) weights[i] /= scales[i];
    tidy(weights);
  }
  std::erase_if(totals, [&](const State& weights) {
    return !std::all_of(samples.begin(), samples.end(),
                        [&](const State& change) { return cancels(weights, change); });
  });
  return totals;
}

}  // namespace

std::vector<State> kept_by_transitions(const Setting& setting, std::size_t variables) {
  if (setting.changes.empty()) return {};
  Elimination elimination(variables);
  for (const Changes& changes : setting.changes) {
    State row(variables);
    for (const auto& change : changes) row[change.variable] = change.amount;
    elimination.add(std::move(row));
  }
  std::vector<State> totals = elimination.null_space();
  std::for_each(totals.begin(), totals.end(), tidy);
  return totals;
}

std::vector<State> conserved_totals(const System& system, const Setting& setting) {
  constexpr std::size_t most_sampled = 200;
  std::vector<State> totals = kept_by_transitions(setting, system.size);
  if (system.size <= most_sampled) {
    std::vector<State> more = kept_by_rates(system, setting.values);
    // Where nothing moves at all, every equilibrium is better called neutral.
    if (more.size() > totals.size() && more.size() < system.size) return more;
  }
  return totals;
}

std::string total_text(const State& weights, const std::vector<std::string>& variables) {
  constexpr std::size_t most_named = 8;
  std::string text;
  std::size_t named = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    if (weights[i] == 0) continue;
    if (++named > most_named) return text + " + ...";
    const double size = std::abs(weights[i]);
    text += fmt::format("{}{}{}",
                        text.empty()     ? ""
                        : weights[i] < 0 ? " - "
                                         : " + ",
                        size == 1 ? "" : fmt::format("{:.6g} ", size), variables[i]);
  }
  return text;
}

}  // namespace bracon::equations
