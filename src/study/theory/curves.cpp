#include "study/theory/curves.hpp"

#include <algorithm>
#include <cmath>

#include "bracon/dynamics/bisect.hpp"

namespace bracon::study {
namespace {

std::vector<double> evenly_to(double end, int intervals) {
  std::vector<double> values;
  for (int i = 0; i <= intervals; ++i) values.push_back(end * i / intervals);
  return values;
}

// How far each variable's axis must reach.
State extents_of(const System& system, const State& initial, const Analysis& analysis,
                 double duration) {
  const bool map = system.kind == System::Kind::map;
  const double generations = std::min(duration, 5000.0);
  const Solution path =
      solve(system, initial,
            map ? evenly_to(generations, std::max(1, static_cast<int>(generations)))
                : evenly_to(duration, 2000));
  using Kind = Attractor::Kind;
  const Kind fate = analysis.attractor ? analysis.attractor->kind : Kind::equilibrium;
  const bool escapes = !path.solved() || fate == Kind::divergence || fate == Kind::extinction;

  State extents;
  for (std::size_t i = 0; i < system.size; ++i) {
    double resting = 0;
    for (const Equilibrium& one : analysis.equilibria) resting = std::max(resting, one.state[i]);
    double reached = initial[i];
    for (const State& row : path.rows) reached = row.empty() ? reached : std::max(reached, row[i]);
    // A path that explodes would shrink the equilibria to a dot.
    if (escapes && resting > 0) reached = std::min(reached, 5 * std::max(resting, initial[i]));
    const double extent = std::max(1.1 * reached, (map ? 1.7 : 1.15) * resting);
    extents.push_back(extent > 0 ? extent : 1);
  }
  return extents;
}

Curve rule_curve(const System& system, double extent) {
  const auto possible = [&](double x) { return system.at({x})[0] >= 0; };
  if (system.kind == System::Kind::map && !possible(extent)) extent = bisect(0, extent, possible);
  Curve curve{evenly_to(extent, 400)};
  for (const double x : curve.x) curve.y.push_back(system.at({x})[0]);
  return curve;
}

class PlaneField {
 public:
  PlaneField(const System& system, const State& initial)
      : system_(system), free_(system), initial_(initial) {}

  /// The change in both free variables; NaN where a conserved total leaves no room.
  std::array<Field, 2> on(const Curve& grid) const {
    std::array<Field, 2> fields;
    for (const double y : grid.y) {
      for (Field& field : fields) field.emplace_back();
      for (const double x : grid.x) {
        const State state = free_.moved(initial_, {x, y});
        const State image = system_.at(state);
        const bool possible = *std::min_element(state.begin(), state.end()) >= -1e-9 * (x + y);
        for (const std::size_t axis : {0, 1}) {
          const std::size_t i = free_.indices()[axis];
          const double change = system_.kind == System::Kind::map ? image[i] - state[i] : image[i];
          fields[axis].back().push_back(possible ? change : std::nan(""));
        }
      }
    }
    return fields;
  }

 private:
  const System& system_;
  FreeVariables free_;
  const State& initial_;
};

bool vanishes(const Field& field) {
  return std::all_of(field.begin(), field.end(), [](const std::vector<double>& row) {
    return std::none_of(row.begin(), row.end(), [](double value) { return std::abs(value) > 0; });
  });
}

// Divides out the zero on a variable's own axis, which would bend the contours that meet it.
void per_capita(Field& field, const Curve& grid, std::size_t axis) {
  for (std::size_t row = 0; row < grid.y.size(); ++row) {
    for (std::size_t column = 0; column < grid.x.size(); ++column) {
      field[row][column] /= axis == 0 ? grid.x[column] : grid.y[row];
    }
  }
}

Plane plane_of(const System& system, const State& initial, std::array<std::size_t, 2> variables,
               const State& extents) {
  const double width = extents[variables[0]];
  const double height = extents[variables[1]];
  const PlaneField change(system, initial);
  Plane plane{variables, {width, height}};
  plane.grid = {evenly_to(width, 20), evenly_to(height, 20)};
  plane.flow = change.on(plane.grid);

  // An axis is often a nullcline with no change of sign, so it is tried on its own.
  Curve fine{evenly_to(width, 150), evenly_to(height, 150)};
  const auto on_x_axis = change.on({fine.x, {0}});
  const auto on_y_axis = change.on({{0}, fine.y});
  fine.x[0] = 1e-6 * width;
  fine.y[0] = 1e-6 * height;
  auto inside = change.on(fine);
  for (const std::size_t axis : {0, 1}) {
    std::vector<Curve>& lines = plane.nullclines[axis];
    if (vanishes((axis == 0 ? on_y_axis : on_x_axis)[axis])) per_capita(inside[axis], fine, axis);
    lines = zero_contours(fine, inside[axis]);
    if (vanishes(on_x_axis[axis])) lines.push_back({{0, width}, {0, 0}});
    if (vanishes(on_y_axis[axis])) lines.push_back({{0, 0}, {0, height}});
  }
  return plane;
}

}  // namespace

Curves curves_of(const Equations& equations, const Parameters& parameters, const Analysis& analysis,
                 double duration) {
  const System system = equations.system(parameters);
  const std::vector<std::size_t> free = FreeVariables(system).indices();
  // With a delay, the present state does not tell the rate.
  if (equations.observe || equations.spatial || system.delay > 0) return {};
  if (!system.is_signed.empty()) return {};  // the curves start at 0
  if (system.size != 1 && free.size() != 2) return {};
  const State initial = equations.initial(parameters);
  const State extents = extents_of(system, initial, analysis, duration);
  if (system.size == 1) return {.rule = rule_curve(system, extents[0])};
  return {.plane = plane_of(system, initial, {free[0], free[1]}, extents)};
}

}  // namespace bracon::study
