#include "study/fits/series/series_search.hpp"

#include <algorithm>
#include <cmath>

#include "bracon/core/error.hpp"
#include "bracon/core/parallel.hpp"
#include "bracon/random/stream.hpp"

namespace bracon::study {

SeriesSearch::SeriesSearch(const Equations& equations, const Parameters& parameters,
                           const std::vector<Unknown>& unknowns, const Observations& observations,
                           const SeriesOptions& options)
    : equations_(equations),
      parameters_(parameters),
      unknowns_(unknowns),
      observations_(observations.all),
      options_(options) {
  for (const Observation& observation : observations_) {
    times_.push_back(observation.time);
    since_.push_back(observations.periods[observation.series].start(observation.time));
  }
  // A search strays into stiff corners. Give up on points that cost far more than the guess does.
  const std::vector<double> guess = starting_point(0);
  for (step_limit_ = 2000; step_limit_ < 200'000; step_limit_ *= 2) {
    if (at_observations(guess, times_.size()).status != Solution::Status::unfinished) break;
  }
  step_limit_ = 8 * step_limit_ + 50 * times_.size();  // data may cycle where the guess does not
}

Solution SeriesSearch::solution(const std::vector<double>& point, std::span<const double> times,
                                std::span<const double> since) const {
  try {
    return solve(equations_, with_unknowns(parameters_, unknowns_, point), times, step_limit_,
                 since);
  } catch (const InputError&) {  // values that the model refuses together
    return {Solution::Status::diverged, std::vector<State>(times.size())};
  }
}

Solution SeriesSearch::at_observations(const std::vector<double>& point, std::size_t count) const {
  return solution(point, std::span(times_).first(count), std::span(since_).first(count));
}

double SeriesSearch::on_scale(double value) const {
  return options_.log ? std::log(std::max(value + options_.log_offset, 1e-300)) : value;
}

std::optional<std::vector<double>> SeriesSearch::residuals(const std::vector<double>& point,
                                                           std::size_t count) const {
  const Solution solved = at_observations(point, count);
  if (!solved.solved()) return std::nullopt;
  std::vector<double> differences(count);
  for (std::size_t i = 0; i < count; ++i) {
    const Observation& observation = observations_[i];
    differences[i] = on_scale(observation.value) - on_scale(solved.rows[i][observation.variable]);
    if (!std::isfinite(differences[i])) return std::nullopt;
  }
  return differences;
}

LeastSquares SeriesSearch::problem(std::size_t count) const {
  LeastSquares squares;
  squares.residuals = [this, count](const std::vector<double>& at) { return residuals(at, count); };
  for (const Unknown& unknown : unknowns_) {
    squares.low.push_back(unknown.coordinate(unknown.low));
    squares.high.push_back(unknown.coordinate(unknown.high));
  }
  double sum = 0;
  for (std::size_t i = 0; i < count; ++i) {
    sum += options_.log ? 1 : std::pow(observations_[i].value, 2);
  }
  if (sum > 0) squares.data_norm = std::sqrt(sum);
  return squares;
}

// Starts 0 and 1 are the experiment's values. Later ones scatter about them, in rounds that widen
// from a factor of 3 to one of 300.
std::vector<double> SeriesSearch::starting_point(std::size_t start) const {
  const Stream random = Stream(parameters_.integer("seed"))("fit starts")[start];
  const std::size_t half_decades = start < 2 ? 0 : 1 + (start - 2) / 2 % 5;
  std::vector<double> point;
  for (const Unknown& unknown : unknowns_) {
    double centre = unknown.guess;
    double reach = half_decades * std::log(10) / 2;
    // The first observation of a variable is the better guess at its initial value.
    const auto first =
        std::find_if(observations_.begin(), observations_.end(), [&](const auto& one) {
          return one.time == 0 && unknown.key == "initial." + equations_.variables[one.variable];
        });
    if (start > 0 && first != observations_.end() && first->value > 0) {
      centre = std::clamp(first->value, unknown.low, unknown.high);
      reach /= 10;
    }
    const double low =
        std::max(unknown.coordinate(centre) - reach, unknown.coordinate(unknown.low));
    const double high =
        std::min(unknown.coordinate(centre) + reach, unknown.coordinate(unknown.high));
    point.push_back(low + (high - low) * random.uniform(point.size()));
  }
  return point;
}

Descent SeriesSearch::descend_from(std::size_t start) const {
  std::vector<double> point = starting_point(start);
  // Over many cycles a wrong period fits worse than no cycle at all, and traps the search. So
  // every second start meets the series a little at a time.
  for (const std::size_t part : {16, 8, 4, 2}) {
    const std::size_t count = observations_.size() / part;
    if (start % 2 == 0 || count < unknowns_.size() + 2) continue;
    point = descend(problem(count), point, 12).point;
  }
  return descend(problem(observations_.size()), point, 60);
}

std::vector<Descent> SeriesSearch::descents() const {
  std::vector<Descent> ends(options_.starts);
  for_each_block(ends.size(), 1,
                 [&](std::size_t start, std::size_t) { ends[start] = descend_from(start); });
  // Only the most promising one earns more iterations.
  Descent& best = *std::min_element(ends.begin(), ends.end(), [](const auto& a, const auto& b) {
    return a.sum_of_squares < b.sum_of_squares;
  });
  if (!best.converged) best = descend(problem(observations_.size()), best.point, 500);
  return ends;
}

}  // namespace bracon::study
