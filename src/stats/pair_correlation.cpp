#include "bracon/stats/pair_correlation.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace bracon {
namespace {

// About this many pairs of a snapshot are looked at.
constexpr double pair_budget = 5e5;

class PointCells {
 public:
  struct Place {
    double x;
    double y;
    std::size_t index;
  };

  PointCells(const PointPattern& points, double side, double reach, bool torus)
      : torus_(torus),
        per_side_(static_cast<std::size_t>(std::clamp(side / reach, 1.0, 256.0))),
        width_(side / static_cast<double>(per_side_)),
        cells_(per_side_ * per_side_) {
    for (std::size_t i = 0; i < points.x.size(); ++i) {
      cells_[along(points.y[i]) * per_side_ + along(points.x[i])].push_back(
          {points.x[i], points.y[i], i});
    }
  }

  /// Calls `visit` with the cell of (x, y) and those around it.
  template <class Visit>
  void around(double x, double y, const Visit& visit) const {
    const auto [first_row, end_row] = beside(y);
    const auto [first_column, end_column] = beside(x);
    for (std::size_t row = first_row; row < end_row; ++row) {
      for (std::size_t column = first_column; column < end_column; ++column) {
        visit(cells_[row % per_side_ * per_side_ + column % per_side_]);
      }
    }
  }

 private:
  std::size_t along(double at) const {
    return at > 0 ? static_cast<std::size_t>(std::min(at / width_, per_side_ - 1.0)) : 0;
  }

  /// A row or column with its neighbours, each once, as [first, end) modulo their number.
  std::pair<std::size_t, std::size_t> beside(double at) const {
    const std::size_t own = along(at);
    if (!torus_) return {std::max<std::size_t>(own, 1) - 1, std::min(own + 2, per_side_)};
    const std::size_t first = own + per_side_ - 1;
    return {first, first + std::min<std::size_t>(per_side_, 3)};
  }

  bool torus_;
  std::size_t per_side_;
  double width_;
  std::vector<std::vector<Place>> cells_;
};

}  // namespace

PairCorrelation::PairCorrelation(double side, double reach, bool torus)
    : side_(side), reach_(reach), torus_(torus), pairs_(rings) {}

void PairCorrelation::add(const PointPattern& from, const PointPattern& to) {
  const bool same = from.x.data() == to.x.data();
  if (from.x.empty() || to.x.size() < (same ? 2 : 1)) return;
  const PointCells cells(to, side_, reach_, torus_);
  const auto apart = [&](double a, double b) {
    return torus_ ? std::min(std::abs(a - b), side_ - std::abs(a - b)) : std::abs(a - b);
  };
  // A planted grid has distances on the rings' edges, which rounding must not put on either side.
  const double rounding = 2e-9 * side_;

  double candidates = 0;
  for (std::size_t i = 0; i < from.x.size(); ++i) {
    cells.around(from.x[i], from.y[i],
                 [&](const auto& cell) { candidates += static_cast<double>(cell.size()); });
  }
  // However crowded the snapshot, some hundreds of points stand for it.
  const std::size_t stride =
      1 + std::min(static_cast<std::size_t>(candidates / pair_budget), from.x.size() / 256);

  for (std::size_t i = 0; i < from.x.size(); i += stride) {
    possible_pairs_ += static_cast<double>(to.x.size() - (same ? 1 : 0));
    cells.around(from.x[i], from.y[i], [&](const auto& cell) {
      for (const PointCells::Place& other : cell) {
        const double dx = apart(other.x, from.x[i]);
        const double dy = apart(other.y, from.y[i]);
        const double ring = (std::sqrt(dx * dx + dy * dy) + rounding) / reach_ * rings;
        if (ring < rings && !(same && other.index == i)) {
          pairs_[static_cast<std::size_t>(ring)] +=
              torus_ ? 1 : 1 / ((1 - dx / side_) * (1 - dy / side_));
        }
      }
    });
  }
  ++maps_;
}

std::vector<double> PairCorrelation::distances() const {
  std::vector<double> middles(rings);
  for (std::size_t i = 0; i < rings; ++i) middles[i] = (i + 0.5) * reach_ / rings;
  return middles;
}

std::vector<double> PairCorrelation::values() const {
  std::vector<double> g = distances();
  for (std::size_t i = 0; i < rings; ++i) {
    const double ring_area = 2 * std::numbers::pi * g[i] * reach_ / rings;
    g[i] = pairs_[i] * side_ * side_ / (ring_area * possible_pairs_);
  }
  return g;
}

}  // namespace bracon
