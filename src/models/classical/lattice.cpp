// Nicholson-Bailey in each cell of a lattice, then dispersal to the neighbouring cells (Hassell,
// Comins and May 1991).
#include <fmt/core.h>
#include <algorithm>
#include <numeric>

#include "bracon/core/error.hpp"
#include "bracon/core/parallel.hpp"
#include "models/classical/classical.hpp"

namespace bracon::classical {
namespace {

constexpr Clock lattice_clock{.length = 300, .snapshot_every = 1};

double lattice_cells(const Parameters& p) { return std::pow(p.real("lattice.size"), 2); }

std::vector<Warning> check_lattice(const Parameters& p) {
  if (const auto count = p.integer("lattice.neighbours"); count != 4 && count != 8) {
    throw ParameterError("lattice.neighbours",
                         fmt::format("lattice.neighbours is {}; use 4 or 8", count));
  }
  for (const char* key : {"initial.column", "initial.row"}) {
    if (p.choice("initial.cells") == "one" && p.integer(key) >= p.integer("lattice.size")) {
      throw ParameterError(key, fmt::format("{} is {}, outside the lattice; use 0 to {}", key,
                                            p.integer(key), p.integer("lattice.size") - 1));
    }
  }
  snapshot_bytes(lattice_clock, p, 2 * lattice_cells(p));
  return {};
}

Cost lattice_cost(const Parameters& p) {
  const double cells = lattice_cells(p);
  return {4e-8 * cells * p.real("generations"),
          24 * cells + snapshot_bytes(lattice_clock, p, 2 * cells), cells};
}

// Nicholson-Bailey once more, compiled, since it runs in each of millions of cells.
System cell_map(Coefficients p) {
  const double R = p("R"), a = p("a"), c = p("c");
  return System::map<2>([=](auto H, auto P) {
    return std::array{R * H * exp(-a * P), c * H * -expm1(-a * P)};
  });
}

class Lattice {
 public:
  static Description describe() {
    const Description isolated = nicholson_bailey().description;
    EquationDefinition cell{.coefficients = isolated.parameters,
                            .system = cell_map,
                            .equilibria = isolated.equations->equilibria};
    std::erase_if(cell.coefficients,
                  [](const Parameter& key) { return key.key.starts_with("initial."); });
    std::replace_if(
        cell.coefficients.begin(), cell.coefficients.end(),
        [](const Parameter& key) { return key.key == "parameters.a"; },
        coefficient("a", 1, non_negative, "a parasitoid's area of discovery, in cells"));
    cell.coefficients.insert(
        cell.coefficients.end(),
        {coefficient("mu_H", 1, probability, "the share of hosts that leave their cell"),
         coefficient("mu_P", 0.89, probability, "the share of parasitoids that leave their cell")});
    cell.variables = {{"H", 1, "hosts in a seeded cell"}, {"P", 1, "parasitoids in a seeded cell"}};
    cell.notes = [](Coefficients) -> Notes {
      return {
          "These are the equations of one isolated cell, or of a lattice that is the same "
          "everywhere. Dispersal between unlike cells can let both species persist."};
    };

    std::vector<Parameter> keys{
        Parameter::integer("lattice.size", 30, {1, 4000}, "cells along a side"),
        Parameter::integer("lattice.neighbours", 8, {4, 8}, "4 or 8 cells receive the dispersers"),
        Parameter::choice("lattice.boundary", {"absorbing", "reflecting", "periodic"},
                          "dispersers at an edge are lost, stay at home or wrap round")};
    Equations equations = equations_of(cell, keys);
    equations.spatial = true;
    keys.insert(keys.end(),
                {Parameter::choice("initial.cells", {"one", "all", "random"},
                                   "which are seeded; \"random\" gives all up to twice as many"),
                 Parameter::integer("initial.column", 2, {0, 3999}, "of the seeded cell, from 0")
                     .only_when("initial.cells", {"one"}),
                 Parameter::integer("initial.row", 0, {0, 3999}, "of the seeded cell, from 0")
                     .only_when("initial.cells", {"one"})});
    return {.name = "host-parasitoid-lattice",
            .summary = "Nicholson-Bailey in cells linked by dispersal: spirals, chaos or a crystal",
            .clock = lattice_clock,
            .parameters = std::move(keys),
            .series = {{"H", "hosts per cell"}, {"P", "parasitoids per cell"}},
            .check = check_lattice,
            .cost = lattice_cost,
            .equations = std::make_shared<const Equations>(std::move(equations))};
  }

  Lattice(const Parameters& p, const Stream& random)
      : cell_(cell_map(p).rule),
        size_(p.integer("lattice.size")),
        neighbours_(p.integer("lattice.neighbours")),
        periodic_(p.choice("lattice.boundary") == "periodic"),
        reflecting_(p.choice("lattice.boundary") == "reflecting"),
        host_share_(p.real("parameters.mu_H")),
        parasitoid_share_(p.real("parameters.mu_P")),
        hosts_(seeded(p, p.real("initial.H"), random("hosts"))),
        parasitoids_(seeded(p, p.real("initial.P"), random("parasitoids"))),
        arrivals_(hosts_.size()) {}

  void step(const Stream& /*random*/) {
    for_each_index(hosts_.size(), [&](std::size_t i) {
      const std::array now{hosts_[i], parasitoids_[i]};
      std::array<double, 2> next{};
      cell_(now, next);
      hosts_[i] = next[0];
      parasitoids_[i] = next[1];
    });
    disperse(hosts_, host_share_);
    disperse(parasitoids_, parasitoid_share_);
  }

  void observe(Observer& observer) const {
    for (const auto& [name, cells] : {std::pair("H", &hosts_), std::pair("P", &parasitoids_)}) {
      observer.series(name, std::accumulate(cells->begin(), cells->end(), 0.0) / cells->size());
      observer.grid(name, *cells, size_, size_);
    }
  }
  void state(Archive& archive) { archive(hosts_, parasitoids_); }

 private:
  State seeded(const Parameters& p, double amount, const Stream& random) const {
    State cells(size_ * size_);
    const std::string& which = p.choice("initial.cells");
    if (which == "one") {
      cells[p.integer("initial.row") * size_ + p.integer("initial.column")] = amount;
      return cells;
    }
    const bool uneven = which == "random";
    for (std::size_t i = 0; i < cells.size(); ++i) {
      cells[i] = uneven ? 2 * amount * random.uniform(i) : amount;
    }
    return cells;
  }

  // The number in the cell from which (row, column) is reached by an offset.
  double source(const State& cells, std::int64_t row, std::int64_t column,
                std::array<int, 2> offset) const {
    const std::int64_t y = row + offset[0];
    const std::int64_t x = column + offset[1];
    if (x >= 0 && x < size_ && y >= 0 && y < size_) return cells[y * size_ + x];
    if (periodic_) return cells[(y + size_) % size_ * size_ + (x + size_) % size_];
    return reflecting_ ? cells[row * size_ + column] : 0;
  }

  void disperse(State& cells, double share) {
    static constexpr std::array<std::array<int, 2>, 8> offsets{
        {{0, -1}, {0, 1}, {-1, 0}, {1, 0}, {-1, -1}, {1, 1}, {-1, 1}, {1, -1}}};
    const double each = share / static_cast<double>(neighbours_);
    for_each_block(size_, 1 + default_block / size_, [&](std::int64_t first, std::int64_t end) {
      for (std::int64_t row = first; row < end; ++row) {
        for (std::int64_t column = 0; column < size_; ++column) {
          double around = 0;
          for (std::int64_t k = 0; k < neighbours_; ++k) {
            around += source(cells, row, column, offsets[k]);
          }
          const std::int64_t i = row * size_ + column;
          arrivals_[i] = (1 - share) * cells[i] + each * around;
        }
      }
    });
    std::swap(cells, arrivals_);
  }

  Rule cell_;
  std::int64_t size_;
  std::int64_t neighbours_;
  bool periodic_;
  bool reflecting_;
  double host_share_;
  double parasitoid_share_;
  State hosts_;
  State parasitoids_;
  State arrivals_;
};

}  // namespace

Model host_parasitoid_lattice() { return make_model<Lattice>(); }

}  // namespace bracon::classical
