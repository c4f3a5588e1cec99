#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

namespace bracon {

/// du/dt = D laplacian(u) + reaction(u) on a row or a square of cells between reflecting walls, by
/// central differences in space and Heun's method in time.
class ReactionDiffusion {
 public:
  struct Grid {
    std::size_t cells;  ///< along a side
    int dimensions;     ///< 1 or 2
    double spacing;

    std::size_t rows() const { return dimensions == 2 ? cells : 1; }
  };
  /// Gives the local rates of a row of cells.
  using Reaction = std::function<void(std::span<const double> values, std::span<double> rates)>;

  /// Up to this step the scheme is monotone, so it can neither oscillate nor go below zero.
  /// `steepness` bounds the size of the reaction's derivative over the values that occur.
  static double longest_step(const Grid& grid, double diffusion, double steepness);

  ReactionDiffusion(const Grid& grid, double diffusion, Reaction reaction, double steepness);

  /// Moves `values`, in row-major order, on by `length`, which must not pass `longest_step`.
  void step(std::vector<double>& values, double length);

 private:
  void euler(const std::vector<double>& from, double length, std::vector<double>& to) const;

  Grid grid_;
  double diffusion_;
  Reaction reaction_;
  double longest_;
  std::vector<double> first_;
  std::vector<double> second_;
};

}  // namespace bracon
