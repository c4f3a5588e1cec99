#include "store/tables.hpp"

#include <algorithm>
#include <cmath>

namespace bracon::store {
namespace {

std::string joined_column_names(const Snapshot& snapshot) {
  std::string names;
  for (const Snapshot::Column& column : snapshot.columns) {
    if (column.name.empty() || column.name.find(',') != std::string::npos) {
      throw FileError("the model's snapshot \"" + snapshot.layer + "\" has a column named \"" +
                      column.name + "\"; give it a name without commas");
    }
    if (column.values.size() != snapshot.columns[0].values.size()) {
      throw std::logic_error("the columns of a snapshot differ in length");
    }
    names += (names.empty() ? "" : ",") + column.name;
  }
  return names;
}

double number_at(const Dataset& column, hsize_t row) {
  std::vector<double> value;
  column.read({row}, {1}, value);
  return value[0];
}

hsize_t index_at(const Dataset& column, hsize_t row) {
  const double value = number_at(column, row);
  if (std::isnan(value)) throw FileError("the index of the snapshots holds a negative number");
  return static_cast<hsize_t>(value);
}

}  // namespace

TableWriter::TableWriter(Output& output, const char* name, std::string axis)
    : output_(output),
      group_(create_group(output.root(), name)),
      axis_(std::move(axis)),
      scenarios_(output, group_, "scenario_index", Type::int64),
      replicates_(output, group_, "replicate_index", Type::int64) {}

void TableWriter::add_row(const Record& record) {
  scenarios_.add_integer(static_cast<std::int64_t>(record.scenario));
  replicates_.add_integer(static_cast<std::int64_t>(record.replicate));
}

void TableWriter::finish_rows() {
  output_.add_bare_axis(group_, axis_, scenarios_.size());
  finish_column(scenarios_, "position on the scenario axis");
  finish_column(replicates_, "position on the replicate axis");
}

void TableWriter::finish_column(ColumnWriter& column, const char* meaning) {
  output_.describe(column.finish(), {"/" + axis_}, meaning);
}

void ErrorWriter::add(const Record& record) {
  add_row(record);
  messages_.add_text(record.error);
}

void ErrorWriter::finish() {
  finish_rows();
  finish_column(messages_, "what the model threw");
}

void SnapshotWriter::add(const Record& record) {
  for (const Snapshot& snapshot : record.snapshots) {
    add_row(record);
    times_.add_integer(static_cast<std::int64_t>(snapshot.time_index));
    layers_.add_text(snapshot.layer);
    columns_.add_text(joined_column_names(snapshot));
    sides_.add_real(snapshot.side);
    grid_columns_.add_integer(static_cast<std::int64_t>(snapshot.grid_columns));
    starts_.add_integer(static_cast<std::int64_t>(values_.size()));
    counts_.add_integer(static_cast<std::int64_t>(
        snapshot.columns.empty() ? 0 : snapshot.columns[0].values.size()));
    for (const Snapshot::Column& column : snapshot.columns) {
      for (const double value : column.values) values_.add_real(value);
    }
  }
}

void SnapshotWriter::finish() {
  finish_rows();
  finish_column(times_, "position on the time axis");
  finish_column(layers_, "what the frame shows");
  finish_column(columns_, "names of its columns, separated by commas");
  finish_column(sides_, "width of the arena");
  finish_column(grid_columns_, "cells in a row of the grid; 0 for points");
  finish_column(starts_, "position of its first column in values");
  finish_column(counts_, "length of each column");
  output_.add_bare_axis(group_, "item", values_.size());
  output_.describe(values_.finish(), {"/item"}, "the columns of all frames, end to end");
}

TableReader::TableReader(hid_t file, const char* name) : group_(open_group(file, name)) {
  const Dataset scenarios = column("scenario_index", Type::int64);
  scenarios.read({0}, scenarios.shape(), scenarios_);
  column("replicate_index", Type::int64).read({0}, scenarios.shape(), replicates_);
}

std::pair<std::size_t, std::size_t> TableReader::rows_of(const Record& record) const {
  const auto [first, last] =
      std::equal_range(scenarios_.begin(), scenarios_.end(), static_cast<double>(record.scenario));
  const auto [begin, end] = std::equal_range(replicates_.begin() + (first - scenarios_.begin()),
                                             replicates_.begin() + (last - scenarios_.begin()),
                                             static_cast<double>(record.replicate));
  return {begin - replicates_.begin(), end - replicates_.begin()};
}

void ErrorReader::read(Record& record) const {
  const auto [begin, end] = rows_of(record);
  record.error = begin == end ? "" : messages_.read_text(begin);
}

Snapshot SnapshotReader::frame(hsize_t row) const {
  Snapshot snapshot{layers_.read_text(row), index_at(times_, row), number_at(sides_, row),
                    index_at(grid_columns_, row)};
  const std::string names = columns_.read_text(row);
  const hsize_t count = index_at(counts_, row);
  hsize_t start = index_at(starts_, row);
  for (std::size_t at = 0; at < names.size(); start += count) {
    const std::size_t comma = std::min(names.find(',', at), names.size());
    snapshot.columns.push_back({names.substr(at, comma - at), {}});
    values_.read({start}, {count}, snapshot.columns.back().values);
    at = comma + 1;
  }
  return snapshot;
}

void SnapshotReader::read(Record& record) const {
  const auto [begin, end] = rows_of(record);
  record.snapshots.clear();
  for (std::size_t row = begin; row < end; ++row) record.snapshots.push_back(frame(row));
}

}  // namespace bracon::store
