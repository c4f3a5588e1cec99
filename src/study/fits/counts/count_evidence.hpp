// Hosts or classes: how headings and numbers weigh, as docs/fit-counts.md sets out.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "bracon/study/field_counts.hpp"
#include "study/fits/counts/column_shape.hpp"

namespace bracon::study {

enum class RowsAre : std::uint8_t { classes, likely_classes, either, hosts };

class CountEvidence {
 public:
  CountEvidence(const Table& table, const CountOptions& options, std::optional<std::size_t> by);

  const ShapeFinder& finder() const { return finder_; }
  const ColumnShape& shape(std::size_t column) const { return shapes_[column]; }

  /// Says which host a row is about.
  bool is_label(std::size_t column) const;
  /// The same, if the numbers beside it do not speak against that.
  bool may_be_label(std::size_t column) const;
  /// Rises from 0, as the classes of most frequency tables do.
  bool lists_classes(std::size_t column) const;
  /// Could be classes in any order, or without the first.
  bool may_list_classes(std::size_t column) const;
  bool holds_shares(std::size_t column) const;
  /// By its heading, beside a column of those `classes`.
  bool holds_hosts(std::size_t column, std::size_t classes) const;

  /// The classes are the row names, as `value_counts` of pandas and `table` of R leave them: from
  /// 0, beside frequencies that are in order and never 0.
  bool is_tally_by_index() const;

  /// The row names rise from 0 and that column tails off along them, as in a two-way table of R.
  bool has_classes_as_row_names(std::size_t frequency) const;
  bool names_counts(std::size_t column) const;

  /// If `other` may give the number of hosts for each of `classes`. `given`: the user named
  /// `classes` as the counts.
  RowsAre weigh(std::size_t classes, std::size_t other, bool given) const;

  /// `--column eggs --frequency hosts`.
  std::string as_classes(std::size_t classes, std::size_t frequency) const;
  /// `--per-host --column worms`.
  std::string as_hosts(std::size_t count) const;

 private:
  const std::string& name(std::size_t column) const { return table_.columns()[column]; }
  RowsAre weigh_list(std::size_t classes, std::size_t other, bool given) const;

  const Table& table_;
  bool zero_truncated_;
  bool grouped_;
  ShapeFinder finder_;
  std::vector<ColumnShape> shapes_;
};

}  // namespace bracon::study
