// The sum of squares between a model and observations, and the search for its least value.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "bracon/model/equations.hpp"
#include "bracon/stats/least_squares.hpp"
#include "study/fits/series/observations.hpp"
#include "study/fits/series/unknowns.hpp"

namespace bracon::study {

class SeriesSearch {
 public:
  /// It refers to all its arguments.
  SeriesSearch(const Equations& equations, const Parameters& parameters,
               const std::vector<Unknown>& unknowns, const Observations& observations,
               const SeriesOptions& options);

  /// Over the first `count` observations.
  LeastSquares problem(std::size_t count) const;
  /// Where each start ends, in their order.
  std::vector<Descent> descents() const;
  /// The model's variables at `times`; the rows are empty where it has no solution.
  /// Counts are from the times in `since`.
  Solution solution(const std::vector<double>& point, std::span<const double> times,
                    std::span<const double> since) const;
  /// The same at the first `count` observations.
  Solution at_observations(const std::vector<double>& point, std::size_t count) const;

 private:
  double on_scale(double value) const;
  std::optional<std::vector<double>> residuals(const std::vector<double>& point,
                                               std::size_t count) const;
  std::vector<double> starting_point(std::size_t start) const;
  Descent descend_from(std::size_t start) const;

  const Equations& equations_;
  const Parameters& parameters_;
  const std::vector<Unknown>& unknowns_;
  const std::vector<Observation>& observations_;
  const SeriesOptions& options_;
  std::vector<double> times_;
  std::vector<double> since_;
  std::uint64_t step_limit_ = 0;
};

}  // namespace bracon::study
