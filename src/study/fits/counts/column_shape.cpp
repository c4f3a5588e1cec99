#include "study/fits/counts/column_shape.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "bracon/table/cell.hpp"
#include "bracon/table/column_names.hpp"
#include "bracon/table/columns.hpp"

namespace bracon::study {

ShapeFinder::ShapeFinder(const Table& table, std::optional<std::size_t> by)
    : table_(table), rows_(std::min<std::size_t>(table.rows(), 2000)) {
  std::map<std::string_view, std::size_t> indices;
  for (std::size_t row = 0; row < rows_; ++row) {
    const auto [entry, added] = indices.try_emplace(by ? table.cell(row, *by) : "", groups_.size());
    if (added) groups_.emplace_back();
    groups_[entry->second].push_back(row);
  }
}

ColumnShape ShapeFinder::shape(std::size_t column) const {
  ColumnShape shape{.distinct = true, .rises = true, .falls = true};
  std::size_t whole = 0;
  std::size_t steps = 0;
  std::size_t unit_steps = 0;
  std::size_t steps_up = 0;
  for (const std::vector<std::size_t>& rows : groups_) {
    std::vector<double> values;
    for (const std::size_t row : rows) {
      if (!table_.missing(row, column)) ++shape.filled;
      const auto value = glance(table_, row, column);
      if (!value) continue;
      if (*value == std::floor(*value)) ++whole;
      shape.has_ranges = shape.has_ranges || parse_range(table_.cell(row, column));
      shape.has_zero = shape.has_zero || *value == 0;
      shape.has_one = shape.has_one || *value == 1;
      if (!values.empty()) (*value > values.back() ? shape.falls : shape.rises) = false;
      if (!values.empty() && *value == values.back() + 1) ++steps_up;
      values.push_back(*value);
    }
    std::sort(values.begin(), values.end());
    for (std::size_t i = 1; i < values.size(); ++i) {
      ++steps;
      if (values[i] == values[i - 1]) shape.distinct = false;
      if (values[i] == values[i - 1] + 1) ++unit_steps;
    }
  }
  shape.whole = 2 * whole > shape.filled;
  if (steps == 0) shape.distinct = shape.rises = shape.falls = false;
  shape.counts_up = steps > 4 && 3 * steps_up >= 2 * steps;
  shape.dense = shape.distinct && 2 * unit_steps > steps;
  return shape;
}

std::vector<std::vector<double>> ShapeFinder::values(std::size_t column) const {
  std::vector<std::vector<double>> groups;
  for (const std::vector<std::size_t>& rows : groups_) {
    std::vector<double>& values = groups.emplace_back();
    for (const std::size_t row : rows) {
      if (const auto value = glance(table_, row, column)) values.push_back(*value);
    }
  }
  return groups;
}

// Von Neumann's ratio: the squared steps between neighbours over the squared deviations from the
// mean. It is about 2 for values in random order, and 1 or less for a hump or a falling curve.
Profile ShapeFinder::profile(std::size_t classes, std::size_t column) const {
  double steps = 0;
  double deviations = 0;
  double chance = 0;  // the deviations that Poisson noise about a level line would give
  double tails = 0;
  double peaks = 0;
  std::size_t longest = 0;
  for (const std::vector<std::size_t>& rows : groups_) {
    std::map<double, double> by_class;
    for (const std::size_t row : rows) {
      const auto key = glance(table_, row, classes);
      const auto value = glance(table_, row, column);
      if (key && value) by_class[*key] += *value;
    }
    if (by_class.size() < 2) continue;
    double mean = 0;
    for (const auto& [key, value] : by_class) mean += value / by_class.size();
    double before = by_class.begin()->second;
    double peak = 0;
    for (const auto& [key, value] : by_class) {
      steps += std::pow(value - before, 2);
      deviations += std::pow(value - mean, 2);
      peak = std::max(peak, value);
      before = value;
    }
    chance += mean * (by_class.size() - 1);
    tails += before;
    peaks += peak;
    longest = std::max(longest, by_class.size());
  }
  if (steps < 1.3 * deviations && deviations > 1.5 * chance && 2 * tails <= peaks)
    return Profile::smooth;
  // Small frequencies jump about too, but only as Poisson noise does, by twice `chance`.
  const bool rough = longest > 5 && steps > 1.6 * deviations && steps > 5 * chance;
  return rough ? Profile::rough : Profile::unclear;
}

bool ShapeFinder::holds_hosts_and_shares(std::size_t column) const {
  if (!mostly(table_, column,
              [](std::string_view cell) { return parse_count_and_share(cell).has_value(); })) {
    return false;
  }
  if (names_percentage(table_.columns()[column])) return true;
  for (const std::vector<std::size_t>& rows : groups_) {
    double hosts = 0;
    for (const std::size_t row : rows) hosts += glance(table_, row, column).value_or(0);
    for (const std::size_t row : rows) {
      const std::string_view cell = table_.cell(row, column);
      const auto both = parse_count_and_share(cell);
      if (both && cell.find('%') == std::string_view::npos &&
          !(std::abs(both->share - 100 * both->count / hosts) <= 1)) {
        return false;
      }
    }
  }
  return true;
}

}  // namespace bracon::study
