// What only some replicates have, stored as tables in the order of records: errors and snapshots.
#pragma once

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "bracon/model/record.hpp"
#include "store/column.hpp"

namespace bracon::store {

/// A group with the columns that say whose each row is.
class TableWriter {
 protected:
  TableWriter(Output& output, const char* name, std::string axis);
  void add_row(const Record& record);
  void finish_rows();
  void finish_column(ColumnWriter& column, const char* meaning);

  Output& output_;
  Id group_;

 private:
  std::string axis_;
  ColumnWriter scenarios_;
  ColumnWriter replicates_;
};

class ErrorWriter : TableWriter {
 public:
  explicit ErrorWriter(Output& output) : TableWriter(output, "errors", "error") {}
  void add(const Record& record);
  void finish();

 private:
  ColumnWriter messages_{output_, group_, "message", Type::text};
};

class SnapshotWriter : TableWriter {
 public:
  explicit SnapshotWriter(Output& output) : TableWriter(output, "snapshots", "frame") {}
  void add(const Record& record);
  void finish();

 private:
  ColumnWriter times_{output_, group_, "time_index", Type::int64};
  ColumnWriter layers_{output_, group_, "layer", Type::text};
  ColumnWriter columns_{output_, group_, "columns", Type::text};
  ColumnWriter sides_{output_, group_, "side", Type::real};
  ColumnWriter grid_columns_{output_, group_, "grid_columns", Type::int64};
  ColumnWriter starts_{output_, group_, "start", Type::int64};
  ColumnWriter counts_{output_, group_, "count", Type::int64};
  ColumnWriter values_{output_, group_, "values", Type::real};
};

class TableReader {
 protected:
  TableReader(hid_t file, const char* name);
  Dataset column(const std::string& name, Type type) const { return {group_, name, type, 1}; }
  /// The first of a record's rows, and one past the last.
  std::pair<std::size_t, std::size_t> rows_of(const Record& record) const;

 private:
  Id group_;
  std::vector<double> scenarios_;
  std::vector<double> replicates_;
};

class ErrorReader : TableReader {
 public:
  explicit ErrorReader(hid_t file) : TableReader(file, "errors") {}
  void read(Record& record) const;

 private:
  Dataset messages_ = column("message", Type::text);
};

class SnapshotReader : TableReader {
 public:
  explicit SnapshotReader(hid_t file) : TableReader(file, "snapshots") {}
  void read(Record& record) const;

 private:
  Snapshot frame(hsize_t row) const;

  Dataset times_ = column("time_index", Type::int64);
  Dataset layers_ = column("layer", Type::text);
  Dataset columns_ = column("columns", Type::text);
  Dataset sides_ = column("side", Type::real);
  Dataset grid_columns_ = column("grid_columns", Type::int64);
  Dataset starts_ = column("start", Type::int64);
  Dataset counts_ = column("count", Type::int64);
  Dataset values_ = column("values", Type::real);
};

}  // namespace bracon::store
