// What the numbers say on whether rows are hosts or classes of hosts.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "bracon/table/table.hpp"

namespace bracon::study {

/// Each property holds within every group.
struct ColumnShape {
  bool whole = false;     ///< mostly
  bool distinct = false;  ///< no number occurs twice
  bool rises = false;
  bool falls = false;  ///< or stays level
  bool dense = false;  ///< distinct, and once sorted, most steps are 1
  bool counts_up =
      false;  ///< two rows in three add 1, as classes do that start again for each group
  bool has_ranges = false;
  bool has_zero = false;
  bool has_one = false;
  std::size_t filled = 0;

  /// As classes and the numbers of hosts in a list do, and counts on hosts hardly can.
  bool runs() const { return dense && (rises || falls); }
};

/// Of a column against the one that may hold its classes.
enum class Profile : std::uint8_t {
  smooth,  ///< it changes gradually and tails off, as frequencies do
  unclear,
  rough,  ///< neighbours are no more alike than any two, as with counts on hosts
};

/// Looks at the first rows only.
class ShapeFinder {
 public:
  ShapeFinder(const Table& table, std::optional<std::size_t> by);

  std::size_t rows() const { return rows_; }
  ColumnShape shape(std::size_t column) const;
  /// The numbers of each group, in the order of the rows.
  std::vector<std::vector<double>> values(std::size_t column) const;
  Profile profile(std::size_t classes, std::size_t column) const;
  /// Cells such as "40 (43.0)", whose second number is evidently the first as a percentage.
  bool holds_hosts_and_shares(std::size_t column) const;

 private:
  const Table& table_;
  std::size_t rows_;
  std::vector<std::vector<std::size_t>> groups_;  ///< their rows
};

}  // namespace bracon::study
