// What a model's equations say without a run. docs/analyze.md describes the methods and fields.
#pragma once

#include <cstdint>
#include <functional>
#include <iosfwd>
#include <optional>
#include <string>
#include <vector>

#include "bracon/dynamics/attractor.hpp"
#include "bracon/dynamics/stability.hpp"
#include "bracon/experiment/experiment.hpp"
#include "bracon/model/equations.hpp"

namespace bracon {

struct Equilibrium {
  std::string name;
  State state;
  Linearisation linear;
};

/// The non-negative ones, each once.
std::vector<Equilibrium> equilibria_of(const Equations& equations, const Parameters& parameters);

/// Where the path from the initial state ends up, however long the scenario runs, in a bounded
/// number of steps. Nothing for equations on a grid, or with a state that is more than the series.
std::optional<Attractor> attractor_of(const Equations& equations, const Parameters& parameters);

/// "equilibrium at N = 100", "cycle of period 2, with N from 51.3 to 79.95". Without the names of
/// the variables, just the kind and the period.
std::string phrase_of(const Attractor& attractor, const std::vector<std::string>& variables = {});

struct Analysis {
  System::Kind kind = System::Kind::ode;
  std::vector<std::string> variables;
  std::vector<Equilibrium> equilibria;
  /// As from `attractor_of`.
  std::optional<Attractor> attractor;
  std::vector<Property> properties;
  std::vector<std::string> notes;
};

Analysis analyze(const Equations& equations, const Parameters& parameters);

struct StabilityChange {
  struct Turn {
    std::string name;
    std::optional<Stability> below;  ///< nothing where the equilibrium does not exist
    std::optional<Stability> above;
  };
  double value;
  std::string kind;  ///< "Hopf", "fold" ...
  std::vector<Turn> equilibria;
};

/// Bisects wherever the equilibria differ in number or stability between neighbours of `values`,
/// which ascend. Two changes that undo each other between neighbours are not seen.
std::vector<StabilityChange> locate_stability_changes(
    const std::function<std::vector<Equilibrium>(double)>& equilibria_at,
    const std::vector<double>& values, System::Kind kind);

struct PeriodDoubling {
  double value;
  double below;  ///< the period on each side
  double above;
};

/// Follows a map's cascade from its cycle at `from` towards `to`, up to period 32.
std::vector<PeriodDoubling> locate_period_doublings(const std::function<System(double)>& map_at,
                                                    const State& initial, double from, double to);

struct AnalysisOptions {
  bool json = false;
  bool curves = false;  ///< JSON only: also what figures are drawn from
  std::optional<std::uint64_t> scenario;
};

/// An individual-based model stands for its well-mixed equations. Throws InputError if it has none.
/// The scenarios are shared among the calling thread's ThreadTeam.
void write_analysis(std::ostream& out, const Experiment& experiment,
                    const AnalysisOptions& options = {});

}  // namespace bracon
