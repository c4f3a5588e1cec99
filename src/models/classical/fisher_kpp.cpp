// An invasion front: dN = D laplacian(N) + r (1 - N/K) N (Fisher 1937).
#include <fmt/core.h>
#include <algorithm>
#include <numeric>

#include "bracon/core/error.hpp"
#include "bracon/dynamics/reaction_diffusion.hpp"
#include "models/classical/classical.hpp"

namespace bracon::classical {
namespace {

constexpr Clock wave_clock{Clock::Kind::continuous, 50, 0.5, 1};

// The grid and the step that a scenario asks for.
struct WavePlan {
  double r, K, D;
  ReactionDiffusion::Grid grid;
  double steepness;
  double longest_step;
  double step;

  explicit WavePlan(const Parameters& p)
      : r(p.real("parameters.r")),
        K(p.real("parameters.K")),
        D(p.real("parameters.D")),
        grid{static_cast<std::size_t>(p.integer("space.cells")),
             static_cast<int>(p.integer("space.dimensions")),
             p.real("space.length") / p.real("space.cells")},
        steepness(r * std::max(1.0, 2 * p.real("initial.N") / K - 1)),
        longest_step(ReactionDiffusion::longest_step(grid, D, steepness)),
        step(p.has("step") ? p.real("step") : std::min(longest_step, 0.05 / r)) {}

  double cells() const { return static_cast<double>(grid.cells * grid.rows()); }
};

std::vector<Warning> check_wave(const Parameters& p) {
  const WavePlan plan(p);
  if (plan.cells() > 1.6e7) {
    throw ParameterError(
        "space.cells",
        fmt::format("space.cells is {}; in two dimensions the limit is 4000", plan.grid.cells));
  }
  if (plan.step > plan.longest_step) {
    throw ParameterError("step", fmt::format("step is {}, but on this grid the scheme is stable "
                                             "only up to {:.4g}; shorten it or leave it out",
                                             plan.step, plan.longest_step * (1 - 5e-4)));
  }
  if (!(p.real("duration") <= 1e9 * plan.step)) {
    throw ParameterError("duration",
                         fmt::format("at steps of {:.3g} the duration passes the limit of 1e9 "
                                     "steps; shorten it, or use fewer space.cells",
                                     plan.step));
  }
  snapshot_bytes(wave_clock, p, plan.cells());
  const double front_width = sqrt(plan.D / plan.r);
  if (plan.grid.spacing <= 0.7 * front_width) return {};
  return {{"space.cells",
           fmt::format("cells of width {:.3g} are too coarse for a front of width sqrt(D/r) = "
                       "{:.3g}, and will distort its speed; raise space.cells to {:.0f}",
                       plan.grid.spacing, front_width,
                       std::ceil(p.real("space.length") / (0.4 * front_width)))}};
}

Cost wave_cost(const Parameters& p) {
  const WavePlan plan(p);
  return {5e-9 * plan.cells() * p.real("duration") / plan.step,
          24 * plan.cells() + snapshot_bytes(wave_clock, p, plan.cells()), 1};
}

EquationDefinition wave_cell() {
  return {.coefficients = {coefficient("D", 1, positive, "diffusion coefficient"),
                           coefficient("r", 1, positive, "growth rate when rare"),
                           coefficient("K", 1, positive, "carrying capacity")},
          .variables = {{"N", 1, "density in the seeded patch"}},
          .system =
              [](Coefficients p) {
                const double r = p("r"), K = p("K");
                return System::ode<1>([=](auto N) { return r * (1 - N / K) * N; });
              },
          .equilibria = [](Coefficients p) -> FixedPoints {
            return {{"extinction", {0}}, {"persistence", {p("K")}}};
          },
          .properties = [](Coefficients p) -> Properties {
            return {{"front_speed", 2 * sqrt(p("r") * p("D")), "approached from below"},
                    {"front_width", sqrt(p("D") / p("r")),
                     "the length over which its tail falls by e"}};
          },
          .notes = [](Coefficients) -> Notes {
            return {
                "The equilibria are the same everywhere in space; diffusion does not change "
                "their stability."};
          }};
}

class Wave {
 public:
  static Description describe() {
    std::vector<Parameter> keys{
        Parameter::real("step", {}, positive, "time step; without it, a stable one is chosen"),
        Parameter::integer("space.dimensions", 1, {1, 2}, "a line or a square"),
        Parameter::real("space.length", 120, positive, "the distance between the walls"),
        Parameter::integer("space.cells", 300, {3, 1e6}, "cells along that length")};
    Equations equations = equations_of(wave_cell(), keys);
    equations.spatial = true;
    keys.push_back(Parameter::real("initial.radius", 2, non_negative,
                                   "of the patch, at the line's left end or the square's centre"));
    return {.name = "fisher-kpp",
            .summary = "growth and diffusion: a front that travels at 2 sqrt(r D)",
            .clock = wave_clock,
            .parameters = std::move(keys),
            .series = {{"N", "mean density"},
                       {"front", "distance from the patch's origin to where the density is K/2"}},
            .check = check_wave,
            .cost = wave_cost,
            .equations = std::make_shared<const Equations>(std::move(equations))};
  }

  Wave(const Parameters& p, const Stream& /*random*/)
      : plan_(p),
        scheme_(plan_.grid, plan_.D, logistic_growth(plan_.r, plan_.K), plan_.steepness),
        origin_(plan_.grid.dimensions == 2 ? 0.5 * static_cast<double>(plan_.grid.cells) : 0) {
    // However small the patch, it covers the cells that touch its origin.
    const double radius = std::max(p.real("initial.radius") / plan_.grid.spacing, 0.75);
    const double seeded = p.real("initial.N");
    for (std::size_t row = 0; row < plan_.grid.rows(); ++row) {
      const double y = plan_.grid.dimensions == 2 ? row + 0.5 - origin_ : 0;
      for (std::size_t i = 0; i < plan_.grid.cells; ++i) {
        density_.push_back(std::hypot(i + 0.5 - origin_, y) <= radius ? seeded : 0);
      }
    }
  }

  bool step(const Stream& /*random*/, const Interval& interval) {
    const double length = interval.to - interval.from;
    const double steps = std::max(1.0, std::ceil(length / plan_.step - 1e-7));
    for (double work = 0; work < 1e7 && steps_done_ < steps; work += plan_.cells()) {
      scheme_.step(density_, length / steps);
      ++steps_done_;
    }
    if (steps_done_ < steps) return false;
    steps_done_ = 0;
    return true;
  }

  void observe(Observer& observer) const {
    observer.series("N", std::accumulate(density_.begin(), density_.end(), 0.0) / plan_.cells());
    observer.series("front", front() * plan_.grid.spacing);
    observer.grid("N", density_, plan_.grid.cells, plan_.grid.cells * plan_.grid.spacing);
  }
  void state(Archive& archive) { archive(density_, steps_done_); }

 private:
  static ReactionDiffusion::Reaction logistic_growth(double r, double K) {
    return [r, crowding = r / K](std::span<const double> N, std::span<double> rates) {
      for (std::size_t i = 0; i < N.size(); ++i) rates[i] = (r - crowding * N[i]) * N[i];
    };
  }

  // In cells, along the middle row.
  double front() const {
    const std::size_t cells = plan_.grid.cells;
    const double* row = &density_[plan_.grid.rows() / 2 * cells];
    const double half = plan_.K / 2;
    if (row[cells - 1] >= half) return cells - origin_;
    for (std::size_t i = cells - 1; i-- > 0;) {
      if (row[i] >= half) return i + 0.5 + (row[i] - half) / (row[i] - row[i + 1]) - origin_;
    }
    return 0;
  }

  WavePlan plan_;
  ReactionDiffusion scheme_;
  double origin_;  ///< of the patch, in cells from the left wall
  State density_;
  double steps_done_ = 0;
};

}  // namespace

Model fisher_kpp() { return make_model<Wave>(); }

}  // namespace bracon::classical
