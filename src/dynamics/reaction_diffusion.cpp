#include "bracon/dynamics/reaction_diffusion.hpp"

#include <stdexcept>
#include <utility>

namespace bracon {

double ReactionDiffusion::longest_step(const Grid& grid, double diffusion, double steepness) {
  return 1 / (2 * grid.dimensions * diffusion / (grid.spacing * grid.spacing) + steepness);
}

ReactionDiffusion::ReactionDiffusion(const Grid& grid, double diffusion, Reaction reaction,
                                     double steepness)
    : grid_(grid),
      diffusion_(diffusion),
      reaction_(std::move(reaction)),
      longest_(longest_step(grid, diffusion, steepness)),
      first_(grid.cells * grid.rows()),
      second_(first_.size()) {}

void ReactionDiffusion::step(std::vector<double>& values, double length) {
  if (length > longest_ * (1 + 1e-6)) throw std::logic_error("the step is too long to be stable");
  if (values.size() != first_.size()) throw std::logic_error("the values do not fit the grid");
  euler(values, length, first_);
  euler(first_, length, second_);
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double mean = (values[i] + second_[i]) / 2;
    values[i] = mean < 1e-290 ? 0 : mean;  // subnormal numbers ahead of a front are very slow
  }
}

void ReactionDiffusion::euler(const std::vector<double>& from, double length,
                              std::vector<double>& to) const {
  const std::size_t cells = grid_.cells;
  const double exchange = diffusion_ / (grid_.spacing * grid_.spacing);
  for (std::size_t row = 0; row < grid_.rows(); ++row) {
    const double* here = &from[row * cells];
    const double* below = row == 0 ? here : here - cells;
    const double* above = row + 1 == grid_.rows() ? here : here + cells;
    double* out = &to[row * cells];
    reaction_({here, cells}, {out, cells});
    for (std::size_t i = 0; i < cells; ++i) {
      const double along = here[i == 0 ? i : i - 1] + here[i + 1 == cells ? i : i + 1];
      const double curvature = (along + (below[i] + above[i])) - 4 * here[i];
      out[i] = here[i] + length * (out[i] + exchange * curvature);
    }
  }
}

}  // namespace bracon
